import { z } from "zod";
import { type ExperimentConfig, resolveConfig } from "../config/config.js";
import type { BlowUp } from "../core/blow-up.js";
import { EnsdaError, refuse } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { type ExecutionOptions, type Experiment, executionShape, resolveExperiment } from "../cycling/experiment.js";
import { type ExperimentResult, type RunStatus, runExperiment } from "../cycling/run-experiment.js";
import { type Proportion, proportion } from "../diagnostics/proportion.js";
import { poolOptionsFor, RunPool } from "./batch/run-pool.js";

export interface Repeats {
  /** How many runs, with seeds counting up from `seed`; or the seeds themselves. */
  seeds: number | readonly number[];
  /** Called with each run's whole result, in the order that they finish. */
  onRun?: (result: ExperimentResult) => void | Promise<void>;
}

export interface BlowUpRateOptions extends Experiment, Repeats {}

/** In place of an experiment of objects. Its runs are made in parallel, one on each of the backend's threads. */
export interface ConfigToRepeat extends ExecutionOptions {
  config: ExperimentConfig;
}

const configToRepeatSchema = z.strictObject({ config: z.unknown(), ...executionShape });

export interface SeedOutcome {
  readonly seed: number;
  readonly status: RunStatus;
  readonly blowUp?: BlowUp;
}

/** Every run is counted under exactly one status. */
export interface BlowUpRate {
  readonly runs: number;
  readonly blewUp: Proportion;
  readonly diverged: Proportion;
  readonly ok: Proportion;
  readonly outcomes: readonly SeedOutcome[];
}

const seedsSchema = z.union([z.int().min(1).max(1e6), z.array(z.int().min(0)).min(1)], {
  error: "expected a number of runs from 1 to 1000000, or a list of seeds",
});

/** A model that fails with no assimilation says nothing of the filter, so it must not count against it. */
function checkFilterIsToBlame({ seed, blowUp }: ExperimentResult): void {
  if (blowUp?.stage !== "nature run" && blowUp?.stage !== "preparation") return;
  throw new EnsdaError("ENSDA_BLEW_UP", `seed ${seed}: ${blowUp.message}. The model is unstable even with no filter`);
}

/** Runs one experiment with each seed, and hands over each result as it comes. */
interface Repeater {
  readonly firstSeed: number;
  repeat(seeds: readonly number[], take: (result: ExperimentResult) => Promise<void>): Promise<void>;
}

/** Objects cannot be sent to another process. */
function oneByOne(experiment: Experiment, keepsDiagnostics: boolean): Repeater {
  const { seed: firstSeed, backend } = resolveExperiment(experiment);
  const diagnostics = keepsDiagnostics ? experiment.diagnostics : undefined;
  return {
    firstSeed,
    async repeat(seeds, take) {
      for (const seed of seeds) await take(await runExperiment({ ...experiment, diagnostics, backend, seed }));
    },
  };
}

function inPool(options: ConfigToRepeat, keepsDiagnostics: boolean): Repeater {
  const { config: given, backend, signal } = parseOptions("blowUpRate", configToRepeatSchema, options);
  const config = resolveConfig(given);
  const diagnostics = keepsDiagnostics ? config.diagnostics : undefined;
  return {
    firstSeed: config.seed,
    async repeat(seeds, take) {
      // Runs with different seeds have nothing to share.
      const pool = new RunPool({ ...poolOptionsFor(backend.info), cacheMegabytes: 0, signal });
      await pool
        .forEach(seeds, async (seed) => take(await pool.run({ ...config, diagnostics, seed })))
        .finally(() => pool.close());
    },
  };
}

/** Repeats an experiment over seeds, and counts the runs that blow up and those that only lose track. */
export async function blowUpRate(options: BlowUpRateOptions | (ConfigToRepeat & Repeats)): Promise<BlowUpRate> {
  const { seeds: givenSeeds, onRun, ...settings } = options ?? {};
  const wanted = parseOptions("blowUpRate.seeds", seedsSchema, givenSeeds);
  // Only `onRun` could see diagnostics.
  const { firstSeed, repeat } = "config" in settings ? inPool(settings, !!onRun) : oneByOne(settings, !!onRun);
  if (Array.isArray(wanted) && new Set(wanted).size < wanted.length)
    refuse("blowUpRate.seeds: a repeated seed is no new trial");
  const seeds = Array.isArray(wanted) ? wanted : Array.from({ length: wanted }, (_, run) => firstSeed + run);
  const bySeed = new Map<number, SeedOutcome>();
  await repeat(seeds, async (result) => {
    checkFilterIsToBlame(result);
    const { seed, status, blowUp } = result;
    bySeed.set(seed, { seed, status, ...(blowUp && { blowUp }) });
    await onRun?.(result);
  });
  const outcomes = seeds.flatMap((seed) => bySeed.get(seed) ?? []);
  const share = (status: RunStatus) => proportion(outcomes.filter((run) => run.status === status).length, seeds.length);
  return { runs: seeds.length, blewUp: share("blew-up"), diverged: share("diverged"), ok: share("ok"), outcomes };
}
