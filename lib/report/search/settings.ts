/** How sweeps and tunings show their settings and scores. */

import { capitalized, withUnits } from "../../core/words.js";
import type { Axis } from "../../diagnostics/chart.js";
import type { Interval } from "../../diagnostics/scores.js";
import { valueLabels } from "./value-labels.js";

export const NO_VALUE = "–";

const METRIC_NAMES: Readonly<Record<string, string>> = {
  "analysis.error": "Analysis error",
  "background.error": "Background error",
  innovation: "Innovation score",
};

export const metricName = (metric: string): string => METRIC_NAMES[metric] ?? metric;

export const scoreLabel = (search: { metric: string; units: string }) =>
  withUnits(metricName(search.metric), search.units);

export function formatValue(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? NO_VALUE);
}

export function formatSettings(settings: Readonly<Record<string, unknown>>, keys: readonly string[]): string {
  return keys.map((key) => `${key} = ${formatValue(settings[key])}`).join(", ");
}

/** A stored result holds NaN as null. */
export const isNumber = (value: unknown): value is number => Number.isFinite(value);

/** Four digits: good settings differ by about a percent, which three would hide. */
export const formatScore = (value: number | undefined): string => (isNumber(value) ? value.toPrecision(4) : NO_VALUE);

export function formatDifference(value: number | undefined): string {
  return isNumber(value) ? `${value < 0 ? "−" : "+"}${Math.abs(value).toPrecision(3)}` : NO_VALUE;
}

export const formatInterval = (interval: Interval | undefined, format = formatScore): string =>
  interval?.map(format).join(" to ") ?? NO_VALUE;

/** What a paired interval of (this − the best) says. */
export function verdictOf(interval: Interval | undefined): string {
  if (!interval?.every(isNumber)) return "no interval";
  return interval[0] > 0 ? "worse" : interval[1] < 0 ? "better" : "within noise";
}

/** A config key in words, for figures: "filter.localization.cutoffKm" is "Localization cutoff (km)". */
export function keyLabel(key: string): string {
  const words = key
    .replace(/^treatments\.(?=\d)/, "treatment.")
    .replace(/^treatments\.(?=\D)|^filter\.(?=localization\.)/, "")
    .replace(/(?<=[a-z])(Km|Hours|Days|Seconds)$/, " ($1)")
    .replace(/[.-]|(?<=[a-z])(?=[A-Z])/g, " ")
    .toLowerCase()
    .replace(/\b(rtps|rtpp|sd)\b/g, (name) => name.toUpperCase());
  return capitalized(words);
}

/** `keyLabel`, for the middle of a sentence. */
export const keyPhrase = (key: string): string => keyLabel(key).replace(/^.(?![A-Z])/, (first) => first.toLowerCase());

/** Whether values such as 10, 20, 40, 80 are more evenly spaced in the logarithm. */
function isGeometric(values: readonly number[]): boolean {
  const sorted = values.toSorted((first, second) => first - second);
  if (sorted.length < 3 || sorted[0] <= 0 || sorted[sorted.length - 1] < 8 * sorted[0]) return false;
  const unevenness = (points: number[]): number => {
    const gaps = points.slice(1).map((point, index) => point - points[index]);
    return Math.max(...gaps) / Math.min(...gaps);
  };
  return unevenness(sorted.map(Math.log)) < unevenness(sorted);
}

/** An axis for a key's values, and their positions on it. Unless all are numbers, they are categories. */
export function axisOf(key: string, values: readonly unknown[]): Axis & { readonly values: number[] } {
  if (values.every(isNumber)) return { label: keyLabel(key), log: isGeometric(values), values: [...values] };
  return { label: keyLabel(key), categories: valueLabels(values), values: [...values.keys()] };
}
