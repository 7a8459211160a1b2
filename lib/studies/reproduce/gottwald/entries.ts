import type { Entry } from "../entry.js";
import { BALANCE_ENTRY } from "./balance.js";
import { BLOW_UP_ENTRY } from "./blow-up.js";
import { FIVE_VARIABLE_ENTRY } from "./five-variables.js";
import { SKILL_ENTRY } from "./skill.js";
import { UNDERDAMPED_ENTRY } from "./underdamped.js";

export const GOTTWALD_ENTRIES: readonly Entry[] = [
  SKILL_ENTRY,
  BLOW_UP_ENTRY,
  FIVE_VARIABLE_ENTRY,
  BALANCE_ENTRY,
  UNDERDAMPED_ENTRY,
];
