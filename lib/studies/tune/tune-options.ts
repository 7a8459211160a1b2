import { z } from "zod";
import type { ExperimentConfig } from "../../config/config.js";
import { refuse } from "../../core/errors.js";
import type { BackendName } from "../../core/kernels/backend.js";
import { callbackSchema, parseOptions } from "../../core/options.js";
import { METRICS, type TuneMetric } from "./metric.js";
import type { TuneRange } from "./tune-result.js";

export interface TuneProgress {
  /** Such as "round 2 of 4" or "confirmation". */
  readonly stage: string;
  /** Spin-up included. */
  readonly cyclesDone: number;
  readonly cyclesPlanned: number;
}

export interface TuneOptions {
  /** Its `cycles` is the length of the longest runs, and its `seed` the first seed. */
  config: ExperimentConfig;
  /** By dotted config key: the values to choose from, or a range. */
  vary: Readonly<Record<string, readonly unknown[] | TuneRange>>;
  /** The most cycles to run, spin-up and confirmation included. */
  budget: number;
  /** Default: "analysis.error", or "innovation" with no truth. */
  metric?: TuneMetric;
  name?: string;
  out?: string;
  resume?: boolean;
  /** Runs at once, of one thread each. Default: one for each CPU that the process may use. */
  jobs?: number;
  backend?: BackendName;
  signal?: AbortSignal;
  /** Called after each run. */
  onProgress?: (progress: TuneProgress) => void;
}

const rangeSchema = z
  .strictObject({ from: z.number(), to: z.number(), log: z.boolean().optional(), integer: z.boolean().optional() })
  .refine(({ from, to }) => from < to, { error: "expected a range from a lower to a higher value" })
  .refine(({ from, log }) => !log || from > 0, { error: "a logarithmic range must start above 0" })
  .refine(({ from, to, integer }) => !integer || [from, to].every(Number.isInteger), {
    error: "an integer range must have whole ends",
  });

const listSchema = z
  .array(z.unknown())
  .min(2)
  .refine((values) => new Set(values.map((value) => JSON.stringify(value))).size === values.length, {
    error: "a value is listed twice",
  });

const optionsSchema = z.strictObject({
  config: z.unknown(),
  vary: z.record(z.string(), z.unknown()),
  budget: z.int().min(1),
  metric: z.enum(METRICS).optional(),
  name: z.string().default("tuning"),
  out: z.string().min(1).optional(),
  resume: z.boolean().default(false),
  jobs: z.int().min(1).max(512).optional(),
  backend: z.enum(["native", "reference"]).default("native"),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: callbackSchema<TuneOptions["onProgress"]>().optional(),
});

function checkedValues(key: string, values: unknown): readonly unknown[] | TuneRange {
  if (["seed", "cycles", "spinup"].includes(key))
    refuse(`${key} cannot be tuned: the search and its budget rest on it`);
  return Array.isArray(values) ? parseOptions(key, listSchema, values) : parseOptions(key, rangeSchema, values);
}

export function resolveTuneOptions(options: TuneOptions) {
  const checked = parseOptions("tune", optionsSchema, options);
  const entries = Object.entries(checked.vary);
  if (entries.length === 0) refuse("tune.vary: expected at least one key to tune");
  if (checked.resume && checked.out === undefined) refuse("resume needs the folder to resume from: give --out");
  return { ...checked, vary: Object.fromEntries(entries.map(([key, values]) => [key, checkedValues(key, values)])) };
}
