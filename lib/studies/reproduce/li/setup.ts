/** The Lorenz-96 experiment of Li's (2007) section 5.2, which all of its tables vary. */

import type { ComponentConfig } from "../../../config/component.js";
import type { ExperimentConfig } from "../../../config/config.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import type { Runs } from "../entry.js";
import { type EntryContext, type Findings, measured, type NumberRow, type Printed, runOverSeeds } from "../entry.js";
import type { Source } from "../source.js";

export type InflationMethod = "omb2" | "amb-omb";
export const METHOD_NAMES: Readonly<Record<InflationMethod, string>> = { omb2: "OMB²", "amb-omb": "AMB·OMB" };

/** Bounds on each cycle's raw estimate of Δ, or null for none. */
export interface Limits {
  readonly minimum: number | null;
  readonly maximum: number | null;
}

export const NO_LIMITS: Limits = { minimum: null, maximum: null };

export const QUANTITIES = {
  errorVariance: { name: "σ²", of: (result) => Object.values(result.estimates?.obsErrorVariance ?? {})[0] },
  inflation: { name: "Δ", of: (result) => Number(result.estimates?.inflation) },
  rmse: { name: "RMSE", of: (result) => result.analysis.error },
  forecastError: { name: "forecast error", of: (result) => result.background.error },
  forecastSpread: { name: "forecast spread", of: (result) => result.background.spread },
} satisfies Record<string, { name: string; of(result: ExperimentResult): number }>;

type Quantity = keyof typeof QUANTITIES;

/** One experiment of a table, with the cells that it fills. */
export interface Case {
  readonly label: string;
  readonly treatments: ComponentConfig[];
  /** What the filter is told, or starts from. The true variance is 1. */
  readonly assumedVariance?: number;
  /** Options of the truth's model, where it differs from the forecast's. */
  readonly modelError?: Readonly<Record<string, number>>;
  readonly published: Partial<Record<Quantity, Printed>>;
  /** Where Li prints them, if not in the entry's table. */
  readonly source?: Source;
  readonly fitted?: string;
  readonly independent?: Partial<Record<Quantity, NumberRow["independent"]>>;
}

export function constant(delta: number): ComponentConfig {
  return { type: "constant-inflation", covarianceFactor: 1 + delta, on: "background" };
}

export function adaptive(method: InflationMethod, limits: Limits): ComponentConfig {
  return { type: "adaptive-inflation", method, ...limits };
}

export const ADAPTIVE_ERROR: ComponentConfig = { type: "adaptive-observation-error" };

function configOf({ treatments, assumedVariance = 1, modelError }: Case, quick: boolean): ExperimentConfig {
  const model = { type: "lorenz-96", size: 40, forcing: 8, step: 0.01 };
  const cycles = quick ? 400 : 1000;
  return {
    truth: { ...model, ...modelError },
    model,
    observations: { type: "direct", everyHours: 6, errorSd: 1, assumedErrorSd: Math.sqrt(assumedVariance) },
    filter: { type: "letkf", localization: { type: "box", cutoff: 6 } },
    treatments,
    members: modelError ? 20 : 10,
    // Li does not say how the members start. This is as good a start as one set of observations gives.
    initialEnsemble: { aroundTruthSd: 1 },
    spinup: cycles,
    cycles,
  };
}

function rowsOf({ label, published, source, fitted, independent }: Case, runs: Runs): NumberRow[] {
  return (Object.keys(published) as Quantity[]).map((quantity) => ({
    kind: "number",
    label: `${label}: ${QUANTITIES[quantity].name}`,
    target: published[quantity],
    source,
    fitted,
    independent: independent?.[quantity],
    ...measured(runs, QUANTITIES[quantity].of),
  }));
}

export async function runCases(context: EntryContext, cases: readonly Case[]): Promise<Findings> {
  const configs = cases.map((each) => configOf(each, context.quick));
  const runs = await runOverSeeds(context, configs);
  return { rows: cases.flatMap((each, index) => rowsOf(each, runs[index])) };
}
