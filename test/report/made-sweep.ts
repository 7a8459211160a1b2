import { cellsOf } from "../../lib/studies/sweep/grid.js";
import type { SweepResult } from "../../lib/studies/sweep/sweep-result.js";

/** A sweep whose scores are a formula of its settings: NaN is a blow-up, and 100 or more a divergence. */
export function madeSweep(vary: Record<string, unknown[]>, score: (settings) => number): SweepResult {
  const [keys, values] = [Object.keys(vary), Object.values(vary)];
  const means = cellsOf({ keys, values }).map(score);
  const lowest = Math.min(...means.filter((mean) => mean < 100));
  const cells = cellsOf({ keys, values }).map((settings, index) => {
    const mean = means[index];
    if (Number.isNaN(mean)) return { settings, runs: [], status: "blew-up" };
    const gap = mean - lowest;
    const differenceFromBest = gap > 0 ? { mean: gap, interval: [gap - 0.5, gap + 0.5], over: "seeds" } : undefined;
    const status = mean < 100 ? "ok" : "diverged";
    return { settings, runs: [], status, mean, interval: [mean - 1, mean + 1], spread: 9, differenceFromBest };
  });
  const best = means.includes(lowest) ? means.indexOf(lowest) : undefined;
  const plan = { name: "made", keys, values, seeds: [1, 2], metric: "analysis.error", units: "m/s" };
  return { version: 1, complete: true, ...plan, best, cells };
}
