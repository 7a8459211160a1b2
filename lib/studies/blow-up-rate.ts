import { z } from "zod";
import { type ExperimentConfig, resolveConfig } from "../config/config.js";
import type { BlowUp } from "../core/blow-up.js";
import { EnsdaError } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { type ExecutionOptions, type Experiment, executionShape, resolveExperiment } from "../cycling/experiment.js";
import { type ExperimentResult, type RunStatus, runExperiment } from "../cycling/run-experiment.js";
import { type Proportion, proportion } from "../diagnostics/proportion.js";
import { poolOptionsFor, RunPool } from "./batch/run-pool.js";
import { seedList } from "./sweep/grid.js";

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

/** Repeats an experiment over seeds, and counts the runs that blow up and those that only lose track. */
export async function blowUpRate(options: BlowUpRateOptions | (ConfigToRepeat & Repeats)): Promise<BlowUpRate> {
  const { seeds: givenSeeds, onRun, ...settings } = options ?? {};
  const wanted = parseOptions("blowUpRate.seeds", seedsSchema, givenSeeds);
  const seedsFrom = (first: number) => seedList("blowUpRate", wanted, first);
  const outcomes: SeedOutcome[] = [];
  const take = async (result: ExperimentResult, index: number): Promise<void> => {
    checkFilterIsToBlame(result);
    const { seed, status, blowUp } = result;
    outcomes[index] = { seed, status, ...(blowUp && { blowUp }) };
    await onRun?.(result);
  };
  // Only `onRun` could see diagnostics.
  const unseen = onRun ? {} : { diagnostics: undefined };
  if ("config" in settings) {
    const { config: given, backend, signal } = parseOptions("blowUpRate", configToRepeatSchema, settings);
    const config = { ...resolveConfig(given), ...unseen };
    const seeds = seedsFrom(config.seed);
    // Runs with different seeds have nothing to share.
    const pool = new RunPool({ ...poolOptionsFor(backend.info), cacheMegabytes: 0, signal });
    await pool
      .forEach(seeds, async (seed, at) => take(await pool.run({ ...config, seed }), at))
      .finally(() => pool.close());
  } else {
    // Objects cannot be sent to another process.
    const { seed: first, backend } = resolveExperiment(settings);
    for (const [at, seed] of seedsFrom(first).entries())
      await take(await runExperiment({ ...settings, ...unseen, backend, seed }), at);
  }
  const runs = outcomes.length;
  const share = (status: RunStatus) => proportion(outcomes.filter((run) => run.status === status).length, runs);
  return { runs, blewUp: share("blew-up"), diverged: share("diverged"), ok: share("ok"), outcomes };
}
