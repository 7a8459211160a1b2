/** What an entry of `ensda reproduce` is given and returns. Entries state evidence; verdict.ts alone judges it. */

import type { ExperimentConfig } from "../../config/config.js";
import type { Context } from "../../core/context.js";
import { createContext } from "../../core/context.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { PairableRun } from "../batch/error-blocks.js";
import type { Source } from "./source.js";

/** A figure as its source prints it, such as "0.260": the digits give its rounding. */
export type Printed = string;
/** One value, or the lowest and highest. */
export type Figure = Printed | readonly [low: Printed, high: Printed];

interface RowBase {
  readonly label: string;
  /** The runs behind the row. Those that diverged or blew up are counted beside it. */
  readonly runs?: readonly ExperimentResult[];
  /** Of the row's figure or claim. Default: the entry's. */
  readonly source?: Source;
  /** Which setting was chosen by looking at this row's target, or on the runs that score it. */
  readonly fitted?: string;
  /** No random number enters it, so its one sample is exact and more seeds would only repeat it. */
  readonly isDeterministic?: boolean;
}

/** A quantity with one value a seed. A run that blew up gives NaN. */
export interface NumberRow extends RowBase {
  readonly kind: "number";
  /** The source's figure. Without one, the row has no verdict. */
  readonly target?: Figure;
  /** What an independent implementation got. */
  readonly independent?: Figure;
  readonly samples: readonly number[];
}

/** That a quantity is above or below a number, or another quantity from the same seeds. */
export interface ClaimRow extends RowBase {
  readonly kind: "claim";
  readonly samples: readonly number[];
  readonly is: "above" | "below";
  readonly than: number | readonly number[];
  /** In the samples' units. Default: `leastEffectOn(than)`, so a bound of 0 must give one. */
  readonly leastEffect?: number;
}

/** The share of trials in which something happened, such as a blow-up. */
export interface RateRow extends RowBase {
  readonly kind: "rate";
  /** From 0 to 1. */
  readonly target?: Printed;
  readonly count: number;
  readonly trials: number;
}

export type Row = NumberRow | ClaimRow | RateRow;

export interface Findings {
  readonly rows: readonly Row[];
  /** The part of the set-up that depends on the flags, such as the length of the runs. */
  readonly extent?: string;
  /** `--json` prints these, so their numbers go in plain arrays. */
  readonly figures?: readonly Chart[];
}

export interface EntryContext {
  /** Asks for shorter runs or fewer settings. */
  readonly quick: boolean;
  /** Asks for the source's own length, where the default is shorter. */
  readonly long?: boolean;
  /** A file of stations, in place of the built-in network. */
  readonly stations?: string;
  /** 1 … n. */
  readonly seeds: readonly number[];
  /** For work that is not a cycled experiment, such as a Lyapunov spectrum. */
  readonly backend: Backend;
  readonly signal?: AbortSignal;
  /** Runs independent experiments, and returns their results in order. Progress is by batch, so give it all at once. */
  runBatch(configs: readonly ExperimentConfig[]): Promise<ExperimentResult[]>;
  /** The same, keeping what `compareRuns` needs for a paired difference from one seed. */
  runPairableBatch(configs: readonly ExperimentConfig[]): Promise<PairableRun[]>;
  /** Keeps other costly work, as plain data, with the finished runs. `settings` holds all that it depends on. */
  stored<Value>(settings: object, compute: () => Promise<Value>): Promise<Value>;
}

export interface Entry {
  /** Starts with its source, so that a prefix selects a paper: "li-5.1". */
  readonly name: string;
  readonly title: string;
  /** The set-up in a sentence or two, printed above the rows. */
  readonly setup: string;
  /** Of its rows' figures and claims, unless a row names another. */
  readonly source: Source;
  /** How many seeds, unless the user says. Three or more, or 1 if every row is deterministic. */
  readonly seeds: { readonly full: number; readonly quick: number };
  /** Roughly, with those seeds on one core of the native backend. Only an entry with a `long` cost has that length. */
  readonly costSeconds: { readonly full: number; readonly quick: number; readonly long?: number };
  readonly takesStations?: boolean;
  run(context: EntryContext): Promise<Findings>;
}

export interface Length {
  readonly spinup: number;
  readonly cycles: number;
}

export type Runs = readonly ExperimentResult[];
export type Quantity = (result: ExperimentResult) => number | undefined;
export type ByLength<Value> = Readonly<Record<"quick" | "full" | "long", Value>>;

/** The one that the flags ask for. */
export const lengthFor = <Value>({ long, quick }: EntryContext, lengths: ByLength<Value>): Value =>
  lengths[long ? "long" : quick ? "quick" : "full"];

async function overSeeds<Run>(
  seeds: readonly number[],
  configs: readonly ExperimentConfig[],
  runBatch: (configs: ExperimentConfig[]) => Promise<Run[]>,
): Promise<Run[][]> {
  const runs = await runBatch(configs.flatMap((config) => seeds.map((seed) => ({ ...config, seed }))));
  return configs.map((_, index) => runs.slice(index * seeds.length, (index + 1) * seeds.length));
}

/** Runs every config with every seed, as one batch. The result is indexed by config, then by seed. */
export const runOverSeeds = ({ seeds, runBatch }: EntryContext, configs: readonly ExperimentConfig[]) =>
  overSeeds(seeds, configs, runBatch);

export const runPairableOverSeeds = ({ seeds, runPairableBatch }: EntryContext, configs: readonly ExperimentConfig[]) =>
  overSeeds(seeds, configs, runPairableBatch);

/** `runOverSeeds`, by name. */
export async function runEach<Name extends string>(
  context: EntryContext,
  names: readonly Name[],
  configOf: (name: Name) => ExperimentConfig,
): Promise<Record<Name, Runs>> {
  const runs = await runOverSeeds(context, names.map(configOf));
  return Object.fromEntries<Runs>(names.map((name, at) => [name, runs[at]])) as Record<Name, Runs>;
}

/** `stored` for each seed in turn. */
export async function storedBySeed<Value>(
  { seeds, backend, signal, stored }: EntryContext,
  settings: object,
  compute: (context: Context, seed: number) => Promise<Value>,
): Promise<Value[]> {
  const values: Value[] = [];
  for (const seed of seeds) {
    values.push(await stored({ ...settings, seed }, () => compute(createContext(backend, seed, 0, signal), seed)));
  }
  return values;
}

/** A row's `samples` and `runs`. */
export type Measured = { readonly samples: readonly number[]; readonly runs: Runs };

/** A run that blew up gives NaN, since its means cover only the cycles before it did. So does one with no value. */
export function measured(runs: Runs, quantity: Quantity): Measured {
  return { samples: runs.map((run) => (run.status === "blew-up" ? undefined : quantity(run)) ?? Number.NaN), runs };
}

export const resultsOf = (runs: readonly PairableRun[]): Runs => runs.map(({ result }) => result);
