import { plural } from "../core/words.js";
import { showSettings, showValue } from "../studies/sweep/grid.js";
import type { SweepCell, SweepResult } from "../studies/sweep/sweep-result.js";
import { describeRunWarnings } from "../studies/sweep/warnings.js";
import { formatInterval, formatScore } from "./score-format.js";
import { formatTable } from "./table.js";

const signed = (value: number): string => `${value < 0 ? "" : "+"}${Number(value.toPrecision(2))}`;

function statusOf({ status, runs }: SweepCell): string {
  if (status === "ok" || runs.length === 1) return status;
  return `${status} (${runs.filter((run) => run.status === status).length}/${runs.length})`;
}

function isLikeBest({ status, differenceFromBest }: SweepCell): boolean {
  return status === "ok" && differenceFromBest?.interval !== undefined && differenceFromBest.interval[0] <= 0;
}

function rowOf(cell: SweepCell, isBest: boolean): string[] {
  const { settings, mean = Number.NaN, interval, spread = Number.NaN, differenceFromBest: difference } = cell;
  return [
    ...Object.values(settings).map(showValue),
    ...[statusOf(cell), formatScore(mean), formatInterval(interval), formatScore(spread)],
    isBest ? "best" : difference ? signed(difference.mean) : "–",
    difference?.interval?.map(signed).join(" to ") ?? (isBest ? "" : "–"),
    isLikeBest(cell) ? "≈" : "",
  ];
}

export function formatSweepSummary(sweep: SweepResult): string {
  const { name, keys, seeds, metric, units, best, cells } = sweep;
  const header = [...keys, "status", metric, "95% interval", "spread", "minus best", "paired 95% interval"];
  const lines = [
    `${name}: ${plural(cells.length, "setting")} × ${plural(seeds.length, "seed")}${units && `, in ${units}`}`,
    "",
    formatTable([header, ...cells.map((cell, index) => rowOf(cell, index === best))], keys.length + 1),
    "",
  ];
  if (best === undefined) lines.push("No setting was ok with every seed.");
  else if (keys.length > 0) lines.push(`Best: ${showSettings(cells[best].settings)}`);
  if (cells.some(isLikeBest)) lines.push("≈ marks a setting that these runs cannot tell from the best.");
  lines.push(seeds.length > 1 ? "Intervals are across seeds." : "Intervals are over the cycles of one seed.");
  return [...lines, describeRunWarnings(sweep)].filter((line) => line !== undefined).join("\n");
}
