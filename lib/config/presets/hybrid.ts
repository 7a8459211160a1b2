import type { Presets } from "./preset.js";
import { twoLevelPresets } from "./two-level.js";

const { config } = twoLevelPresets["two-level"];

export const hybridPresets: Presets = {
  "two-level-hybrid": {
    description: "two-level with its mean analysed by 3D-Var, from a static B and the localized ensemble together",
    config: {
      ...config,
      filter: {
        type: "hybrid",
        analysis: { type: "3dvar", covariance: { type: "trained" } },
        perturbations: config.filter,
        localization: { type: "gaspari-cohn", cutoffKm: 3500 },
        ensembleWeight: 0.75,
      },
    },
  },
};
