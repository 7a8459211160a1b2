import { parseAssignment } from "../../config/overrides.js";
import { refuse } from "../../core/errors.js";
import { MOST_RUNS } from "./grid.js";

const NUMBER = String.raw`\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*`;
const RANGE = new RegExp(`^${NUMBER}:${NUMBER}:${NUMBER}$`, "i");
const LIKE_A_RANGE = new RegExp(String.raw`^${NUMBER}(:|\.\.)[\d.:+\-e\s]*$`, "i");

function rangeValues(key: string, low: number, high: number, step: number): number[] {
  if (!(step > 0 && high >= low)) refuse(`${key}: a range low:high:step must rise, by a step above 0`);
  const steps = Math.floor((high - low) / step + 1e-9);
  if (!(steps < MOST_RUNS)) refuse(`${key}: the range has more than ${MOST_RUNS} values`);
  // Rounding gives 0.3 for 3 × 0.1, and 0 for −0.3 + 3 × 0.1: the numbers that a user would type.
  const decimals = Math.min(100, Math.max(0, 13 - Math.ceil(Math.log10(Math.max(-low, high, step)))));
  return Array.from({ length: steps + 1 }, (_, index) => Number((low + index * step).toFixed(decimals)) + 0);
}

function valuesOf(key: string, entry: unknown): unknown[] {
  if (typeof entry !== "string") return [entry];
  const range = RANGE.exec(entry);
  if (range) return rangeValues(key, Number(range[1]), Number(range[2]), Number(range[3]));
  return LIKE_A_RANGE.test(entry) ? refuse(`${key}: expected a range low:high:step, got ${entry}`) : [entry];
}

/** Reads "a,b,c", where each is a YAML value or a range low:high:step. */
export function parseValueList(key: string, text: string): unknown[] {
  const { value } = parseAssignment(`${key}=[${text}]`);
  if (!Array.isArray(value) || value.length === 0) refuse(`${key}: expected values a,b,c or a range low:high:step`);
  let count = 0;
  return value.flatMap((entry) => {
    const values = valuesOf(key, entry);
    count += values.length;
    return count > MOST_RUNS ? refuse(`${key}: the list has more than ${MOST_RUNS} values`) : values;
  });
}
