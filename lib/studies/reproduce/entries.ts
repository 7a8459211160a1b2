import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { BOJAROVA_ENTRY } from "./bojarova/entry.js";
import { CARDINALI_ENTRY } from "./cardinali/entry.js";
import { STEADY_ENTRY, WAVE_ENTRY } from "./dry-core/baroclinic.js";
import { HELD_SUAREZ_ENTRY } from "./dry-core/held-suarez.js";
import type { Entry } from "./entry.js";
import { BALANCE_ENTRY } from "./gottwald/balance.js";
import { BLOW_UP_ENTRY } from "./gottwald/blow-up.js";
import { FIVE_VARIABLE_ENTRY } from "./gottwald/five-variables.js";
import { SKILL_ENTRY } from "./gottwald/skill.js";
import { UNDERDAMPED_ENTRY } from "./gottwald/underdamped.js";
import { BIAS_CORRECTION_ENTRY } from "./li/bias-correction.js";
import { BIAS_RECOVERY_ENTRIES } from "./li/bias-recovery.js";
import { MODEL_ERROR_METHODS_ENTRY } from "./li/chapter-4/entry.js";
import { MODEL_ERROR_ENTRIES } from "./li/model-error.js";
import { MOIST_ACCURACY_ENTRY } from "./li/moist/accuracy.js";
import { MOIST_OBSERVATION_ERRORS_ENTRY } from "./li/moist/observation-errors.js";
import { PATCH_SIZE_ENTRY } from "./li/moist/patch-size.js";
import { PERFECT_MODEL_ENTRIES } from "./li/perfect-model.js";
import { MOIST_CLIMATE_ENTRY } from "./moist-climate/entry.js";
import { STANDARD_ENTRY } from "./standard.js";
import { TWO_LEVEL_BEST_ENTRY } from "./two-level-best.js";
import { VARIATIONAL_ENTRY } from "./variational.js";
import { ADDITIVE_ENTRY } from "./whitaker-hamill/additive.js";
import { CLIMATE_ENTRY } from "./whitaker-hamill/climate.js";
import { LARGE_ENSEMBLE_ENTRY, PERFECT_MODEL_ENTRY } from "./whitaker-hamill/error-sources.js";
import { MULTIPLICATIVE_ENTRY } from "./whitaker-hamill/multiplicative.js";

export const ENTRIES: readonly Entry[] = [
  ...PERFECT_MODEL_ENTRIES,
  ...MODEL_ERROR_ENTRIES,
  MOIST_ACCURACY_ENTRY,
  PATCH_SIZE_ENTRY,
  MOIST_OBSERVATION_ERRORS_ENTRY,
  MODEL_ERROR_METHODS_ENTRY,
  BIAS_CORRECTION_ENTRY,
  ...BIAS_RECOVERY_ENTRIES,
  SKILL_ENTRY,
  BLOW_UP_ENTRY,
  FIVE_VARIABLE_ENTRY,
  BALANCE_ENTRY,
  UNDERDAMPED_ENTRY,
  STANDARD_ENTRY,
  CLIMATE_ENTRY,
  MULTIPLICATIVE_ENTRY,
  ADDITIVE_ENTRY,
  PERFECT_MODEL_ENTRY,
  LARGE_ENSEMBLE_ENTRY,
  TWO_LEVEL_BEST_ENTRY,
  VARIATIONAL_ENTRY,
  CARDINALI_ENTRY,
  BOJAROVA_ENTRY,
  MOIST_CLIMATE_ENTRY,
  STEADY_ENTRY,
  WAVE_ENTRY,
  HELD_SUAREZ_ENTRY,
];

/** The entry of that name, or else all that start with it. "all" is every entry. */
export function selectEntries(name: string, entries: readonly Entry[] = ENTRIES): readonly Entry[] {
  if (name === "all") return entries;
  const exact = entries.filter((entry) => entry.name === name);
  const selected = exact.length > 0 ? exact : entries.filter((entry) => name !== "" && entry.name.startsWith(name));
  if (selected.length > 0) return selected;
  const hint = suggestName(name, [...entries.map((entry) => entry.name), "all"]);
  refuse(`no published result is named "${name}". ${hint}`);
}
