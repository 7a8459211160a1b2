import type { Entry } from "../entry.js";
import { ADDITIVE_ENTRY } from "./additive.js";
import { CLIMATE_ENTRY } from "./climate.js";
import { LARGE_ENSEMBLE_ENTRY, PERFECT_MODEL_ENTRY } from "./error-sources.js";
import { MULTIPLICATIVE_ENTRY } from "./multiplicative.js";

export const WHITAKER_HAMILL_ENTRIES: readonly Entry[] = [
  CLIMATE_ENTRY,
  MULTIPLICATIVE_ENTRY,
  ADDITIVE_ENTRY,
  PERFECT_MODEL_ENTRY,
  LARGE_ENSEMBLE_ENTRY,
];
