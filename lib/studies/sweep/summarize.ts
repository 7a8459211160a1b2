import { meanOf } from "../../core/arithmetic.js";
import { csvLine } from "../../io/csv-writer.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { compareRuns, meanScore, scoreOf, stageOf } from "./compare.js";
import { cellsOf, runName, type Settings, type SweepPlan, showValue } from "./grid.js";
import type { SweepCell, SweepResult } from "./sweep-result.js";

const SWEEP_VERSION = 1;

/** By `runName`. */
export type FinishedRuns = ReadonlyMap<string, PairableRun>;

function summarizeCell(settings: Settings, finished: readonly PairableRun[], { seeds, metric }: SweepPlan): SweepCell {
  const runs = finished.map(({ result }) => result);
  if (runs.length < seeds.length) return { settings, runs, status: "unfinished" };
  if (runs.some(({ status }) => status === "blew-up")) return { settings, runs, status: "blew-up" };
  const status = runs.some((run) => run.status === "diverged") ? "diverged" : "ok";
  const stage = stageOf(metric);
  const spread = stage && { spread: meanOf(runs.map((run) => run[stage].spread)) };
  return { settings, runs, status, ...meanScore(runs, metric), ...spread };
}

function bestOf(cells: readonly SweepCell[]): number | undefined {
  const means = cells.map(({ status, mean = Infinity }) => (status === "ok" ? mean : Infinity));
  const lowest = means.reduce((least, mean) => Math.min(least, mean), Infinity);
  return lowest < Infinity ? means.indexOf(lowest) : undefined;
}

export function summarize(plan: SweepPlan, finished: FinishedRuns): SweepResult {
  const { name, keys, values, seeds, metric, units } = plan;
  const grid = cellsOf(plan);
  const runs = grid.map((settings) => seeds.flatMap((seed) => finished.get(runName(settings, seed)) ?? []));
  const plain = grid.map((settings, index) => summarizeCell(settings, runs[index], plan));
  const best = bestOf(plain);
  const cells = plain.map((cell, index) =>
    best === undefined || index === best || cell.mean === undefined
      ? cell
      : { ...cell, differenceFromBest: compareRuns(runs[index], runs[best], metric) },
  );
  const complete = cells.every(({ status }) => status !== "unfinished");
  return { version: SWEEP_VERSION, name, complete, keys, values, seeds, metric, units, best, cells };
}

const settingCells = ({ keys }: SweepResult, { settings }: SweepCell) =>
  keys.map((key) => (typeof settings[key] === "number" ? settings[key] : showValue(settings[key])));

const csvText = (rows: readonly (readonly (string | number | undefined)[])[]): string =>
  `${rows.map(csvLine).join("\n")}\n`;

/** A row for each cell. */
export function resultsCsv(sweep: SweepResult): string {
  const columns = "status runs best mean mean_low mean_high spread difference difference_low difference_high";
  const rows = sweep.cells.map((cell, index) => {
    const { status, runs, mean, interval, spread, differenceFromBest: difference } = cell;
    return [
      ...settingCells(sweep, cell),
      ...[status, runs.length, Number(index === sweep.best), mean, interval?.[0], interval?.[1], spread],
      ...[difference?.mean, difference?.interval?.[0], difference?.interval?.[1]],
    ];
  });
  return csvText([[...sweep.keys, ...columns.split(" ")], ...rows]);
}

/** A row for each finished run. */
export function runsCsv(sweep: SweepResult): string {
  const columns = "seed status scored_cycles score background_error background_spread analysis_error analysis_spread";
  const rows = sweep.cells.flatMap((cell) =>
    cell.runs.map((run) => [
      ...settingCells(sweep, cell),
      ...[run.seed, run.status, run.cycles, scoreOf(run, sweep.metric)],
      ...[run.background.error, run.background.spread, run.analysis.error, run.analysis.spread],
      `runs/${runName(cell.settings, run.seed)}`,
    ]),
  );
  return csvText([[...sweep.keys, ...columns.split(" "), "directory"], ...rows]);
}
