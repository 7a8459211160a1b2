import { z } from "zod";
import type { ExperimentConfig } from "../../config/config.js";
import { refuse } from "../../core/errors.js";
import { callbackSchema, parseOptions } from "../../core/options.js";
import { type PoolOptions, poolShape } from "../batch/run-pool.js";
import { METRICS } from "../tune/metric.js";
import { MOST_RUNS } from "./grid.js";
import type { SweepMetric } from "./sweep-result.js";

export interface SweepProgress {
  readonly runs: number;
  /** Those kept from before included. */
  readonly finished: number;
  /** `finished`, plus the share that is done of each run under way. */
  readonly done: number;
}

export interface SweepOptions extends PoolOptions {
  config: ExperimentConfig;
  /** The values of each config key, such as `{ "treatments.rtps.alpha": [0.3, 0.6] }`. They are set in this order. */
  vary: Readonly<Record<string, readonly unknown[]>>;
  /** How many, counting up from the config's seed; or the seeds themselves. Default 1. */
  seeds?: number | readonly number[];
  /** Default: "analysis.error" or, with no truth, "innovation". */
  metric?: SweepMetric;
  /** For the result and its report. Default "sweep". */
  name?: string;
  /** A new or empty folder in which to keep every run. */
  out?: string;
  /** Continue the sweep in `out`, if there is one. */
  resume?: boolean;
  onProgress?: (progress: SweepProgress) => void;
}

export const seedsSchema = z.union([z.int().min(1).max(MOST_RUNS), z.array(z.int().min(0)).min(1)], {
  error: `expected a number of seeds from 1 to ${MOST_RUNS}, or a list of seeds`,
});

const schema = z.strictObject({
  config: z.unknown(),
  vary: z.record(z.string(), z.array(z.unknown()).min(1)),
  seeds: seedsSchema.default(1),
  metric: z.enum(METRICS).optional(),
  name: z.string().min(1).default("sweep"),
  out: z.string().min(1).optional(),
  resume: z.boolean().default(false),
  onProgress: callbackSchema<SweepOptions["onProgress"]>().optional(),
  ...poolShape,
});

export function resolveSweepOptions(options: SweepOptions): z.output<typeof schema> {
  const settings = parseOptions("sweep", schema, options);
  const { vary, out, resume, checkpointSeconds } = settings;
  if ("seed" in vary) refuse('sweep.vary: runs are paired by seed, so give seeds as "seeds" and not as a key');
  if (out === undefined && resume) refuse('sweep.resume: there is nothing to resume without "out"');
  if (out === undefined && checkpointSeconds !== undefined)
    refuse('sweep.checkpointSeconds: there are no checkpoints without "out"');
  return settings;
}
