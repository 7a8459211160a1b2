import { createBackend } from "../../backend/create.js";
import { type ResolvedConfig, resolveConfig } from "../../config/config.js";
import { continuedConfig } from "../../config/continued.js";
import { packageVersion } from "../../core/package-root.js";
import { hashesByPath } from "../../runs/provenance.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { RunPool } from "../batch/run-pool.js";
import { chooseMetric } from "../tune/metric.js";
import { checkCells } from "./check-cells.js";
import { cellsOf, checkSize, inCell, runName, type Settings, type SweepPlan, seedList, showSettings } from "./grid.js";
import { summarize } from "./summarize.js";
import {
  openSweep,
  readFinished,
  runFolder,
  type SweepDirectory,
  type SweepRequest,
  sweptConfig,
} from "./sweep-directory.js";
import { resolveSweepOptions, type SweepOptions } from "./sweep-options.js";
import type { SweepResult } from "./sweep-result.js";

/** More would give the workers more to prepare side by side, but their nature runs would crowd the cache. */
const MOST_SEEDS_AT_ONCE = 3;

export interface PlannedRun {
  readonly name: string;
  /** For its report. */
  readonly title: string;
  readonly settings: Settings;
  readonly config: ResolvedConfig;
}

/** A few seeds at a time, through every cell: what a seed's runs share is then used while it is still in the cache. */
export function runsInOrder(plan: SweepPlan, configs: readonly ResolvedConfig[], jobs: number): PlannedRun[] {
  const runs: PlannedRun[] = [];
  const cells = cellsOf(plan);
  const together = Math.min(jobs, MOST_SEEDS_AT_ONCE);
  for (let first = 0; first < plan.seeds.length; first += together) {
    for (const [cell, settings] of cells.entries()) {
      for (const seed of plan.seeds.slice(first, first + together)) {
        const title = `${plan.name} ${showSettings({ ...settings, seed })}`;
        runs.push({ name: runName(settings, seed), title, settings, config: { ...configs[cell], seed } });
      }
    }
  }
  return runs;
}

/** Adds the missing runs to `finished`. */
async function runMissing(
  plan: SweepPlan,
  configs: readonly ResolvedConfig[],
  finished: Map<string, PairableRun>,
  { pool, directory, onProgress }: { pool: RunPool; directory?: SweepDirectory } & Pick<SweepOptions, "onProgress">,
): Promise<void> {
  const runs = runsInOrder(plan, configs, pool.jobs);
  const underWay = new Map<string, number>();
  const report = (): void => {
    const done = [...underWay.values()].reduce((sum, fraction) => sum + fraction, finished.size);
    onProgress?.({ runs: runs.length, finished: finished.size, done });
  };
  const runOne = async ({ name, title, settings, config }: PlannedRun): Promise<void> => {
    const described = { ...settings, seed: config.seed };
    const advance = (fraction: number): void => {
      underWay.set(name, fraction);
      report();
    };
    const options = { directory: directory && runFolder(directory.path, name), name: title, onProgress: advance };
    const run = await pool.runPairable(config, options).catch((error) => Promise.reject(inCell(error, described)));
    await directory?.keep(name, run);
    finished.set(name, plan.seeds.length === 1 ? run : { result: run.result });
    underWay.delete(name);
    report();
  };
  report();
  const missing = runs.filter(({ name }) => !finished.has(name));
  await pool.forEach(missing, runOne);
}

/** Checks a sweep and every cell of it, and writes nothing. `request` describes it to its directory. */
export async function planSweep(options: SweepOptions) {
  const settings = resolveSweepOptions(options);
  const { config, vary, seeds: wanted, metric: asked, name, out, resume, onProgress, ...poolOptions } = settings;
  const { backend, threads, vectorLevel, signal } = poolOptions;
  const stored = resume && out !== undefined ? await sweptConfig(out) : undefined;
  const base = continuedConfig(resolveConfig(config), stored);
  const seeds = seedList("sweep", wanted, base.seed);
  const grid = { keys: Object.keys(vary), values: Object.values(vary) };
  checkSize(grid.values, seeds.length, stored !== undefined);
  const checker = createBackend({ name: backend, threads, vectorLevel });
  const { configs, units, hasTruth } = await checkCells(base, cellsOf(grid), checker, signal);
  const metric = chooseMetric(asked, hasTruth);
  const plan = { name, ...grid, seeds, metric, units: metric === "innovation" ? "" : units };
  const request = async (): Promise<SweepRequest> => {
    const origin = { backend, ensdaVersion: packageVersion(), inputs: await hashesByPath(configs) };
    return { ...plan, ...origin, config: { ...base, seed: undefined } };
  };
  return { plan, configs, request, out, resume, onProgress, poolOptions };
}

/** Runs every combination of some config keys' values with every seed, in parallel. A blow-up is a result. */
export async function sweep(options: SweepOptions): Promise<SweepResult> {
  const { plan, configs, request, out, resume, onProgress, poolOptions } = await planSweep(options);
  const { signal, onWarning } = poolOptions;
  await using directory =
    out === undefined ? undefined : await openSweep(out, await request(), resume, { signal, onWarning });
  const finished = out !== undefined ? await readFinished(out, plan) : new Map<string, PairableRun>();
  const pool = new RunPool(poolOptions, directory?.scratchFolder);
  try {
    await runMissing(plan, configs, finished, { pool, directory, onProgress }).finally(() => pool.close());
  } catch (error) {
    // The tables show what there is, unless writing them fails too, and hides the first fault.
    await Promise.allSettled([directory?.writeTables(summarize(plan, finished))]);
    throw error;
  }
  const result = summarize(plan, finished);
  await directory?.writeTables(result);
  return result;
}
