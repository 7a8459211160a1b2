import type { Series } from "../../diagnostics/chart.js";
import { meanOverSeeds } from "./verdict.js";

/** The mean over seeds at each x, with its interval as a band. */
export function seriesOverSeeds(label: string, x: readonly number[], samples: readonly (readonly number[])[]): Series {
  const estimates = samples.map(meanOverSeeds);
  const end = (side: 0 | 1) => estimates.map(({ value, interval }) => interval?.[side] ?? value);
  return { label, x, y: estimates.map(({ value }) => value), band: { low: end(0), high: end(1) } };
}
