import { refuseConfig } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import type { ExperimentConfig } from "../config.js";
import { edaPresets } from "./eda.js";
import { hybridPresets } from "./hybrid.js";
import { lorenzPresets } from "./lorenz.js";
import { lorenzFilterPresets } from "./lorenz-filters.js";
import { moistPresets } from "./moist.js";
import { moistModelErrorPresets } from "./moist-model-error.js";
import type { Presets } from "./preset.js";
import { rescalingPresets } from "./rescaling.js";
import { twoLevelPresets } from "./two-level.js";
import { variationalPresets } from "./variational.js";

export const PRESETS: Presets = {
  ...twoLevelPresets,
  ...rescalingPresets,
  ...edaPresets,
  ...lorenzPresets,
  ...lorenzFilterPresets,
  ...variationalPresets,
  ...hybridPresets,
  ...moistPresets,
  ...moistModelErrorPresets,
};

export function presetNames(): string[] {
  return Object.keys(PRESETS);
}

/** A preset's config, as a copy that is yours to change. */
export function presetConfig(name: string): ExperimentConfig {
  if (Object.hasOwn(PRESETS, name)) return structuredClone(PRESETS[name].config);
  refuseConfig(`unknown preset "${name}". ${suggestName(name, presetNames())}`);
}
