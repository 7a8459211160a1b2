import type { Presets } from "./preset.js";
import { variationalPresets } from "./variational.js";

const control = variationalPresets["two-level-3dvar"].config;

export const rescalingPresets: Presets = {
  "two-level-rescaling": {
    description: "two-level with HIRLAM's ETKF rescaling: 8 members about a 3D-Var control, merged with its static B",
    config: {
      ...control,
      filter: { type: "etkf-rescaling", analysis: control.filter, staticMerge: {} },
      members: 8,
    },
  },
};
