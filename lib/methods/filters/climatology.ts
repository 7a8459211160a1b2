/** The means and variances that the VLKF and the poor man's analysis take as known. */

import { z } from "zod";
import type { FilterSetup } from "../../core/components/filter.js";
import { scopedContext } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble, singleMember } from "../../core/ensemble.js";
import { refuse, refuseLength } from "../../core/errors.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import { momentsOf } from "../../core/moments.js";
import { climateStates, convertState } from "../../models/free-run.js";

export interface ClimatologyOptions {
  /** Whose free run: the forecast model's (the default) or the truth model's. It is never the scored truth. */
  of?: "model" | "truth";
  /** Independent states of that run. Default 1000, or 200 for a state of more than 1000 elements. */
  samples?: number;
}

/** One number for all, or one each. */
export type Numbers = number | readonly number[] | Float64Array;

export const climatologySchema = z.strictObject({
  of: z.enum(["model", "truth"]).optional(),
  samples: z.int().min(2).max(1_000_000).optional(),
});

/** Lets a typed array stand for a list. */
export function asList(value: unknown): unknown {
  return value instanceof Float64Array || value instanceof Int32Array ? Array.from(value) : value;
}

export function numbersSchema(entry: z.ZodNumber, description: string) {
  const error = `expected ${description}, or a list of them`;
  return z.preprocess(asList, z.union([entry, z.array(entry)], { error })).optional();
}

export function oneEach(owner: string, given: number | readonly number[], count: number): Float64Array {
  if (typeof given === "number") return new Float64Array(count).fill(given);
  if (given.length === count) return Float64Array.from(given);
  refuseLength(`${owner}: expected one number or ${count}, got ${given.length}`);
}

export interface MomentSettings {
  readonly mean?: number | readonly number[];
  readonly variance?: number | readonly number[];
  readonly climatology?: ClimatologyOptions;
}

/** States of a free run, one a member, seen through `operator` if there is one. */
export async function sampleClimate(
  owner: string,
  { of = "model", samples }: ClimatologyOptions,
  setup: FilterSetup,
  operator?: SparseMatrix,
): Promise<Ensemble> {
  const { model, truthModel, size, backend } = setup;
  if (!model) refuse(`${owner}: a single analysis has no model to give a climatology: give "mean" and "variance"`);
  const source = of === "model" ? model : truthModel;
  if (!source) refuse(`${owner}.climatology.of: recorded observations have no truth model`);
  if (!source.climate) refuse(`${owner}: ${source.name} has no "climate" for a free run: give "mean" and "variance"`);
  const count = samples ?? (size > 1000 ? 200 : 1000);
  const sampled = sharedEnsemble(count, operator ? operator.rowStarts.length - 1 : size);
  const seen = emptyEnsemble(1, sampled.size);
  let sample = 0;
  for await (const own of climateStates(source, count, scopedContext(setup, "climatology"))) {
    const state = source === model ? own : await convertState(source, own, model, setup);
    if (operator) await backend.ensembles.multiplySparse(operator, singleMember(state), seen);
    memberOf(sampled, sample++).set(operator ? seen.values : state);
  }
  return sampled;
}

/** What was given, and the rest from a free run. `samples` are that run's, if one was made. */
export async function climateMoments(
  owner: string,
  given: MomentSettings,
  setup: FilterSetup,
  operator?: SparseMatrix,
): Promise<{ mean: Float64Array; variance: Float64Array; samples?: Ensemble }> {
  const count = operator ? operator.rowStarts.length - 1 : setup.size;
  const mean = given.mean === undefined ? undefined : oneEach(`${owner}.mean`, given.mean, count);
  const variance = given.variance === undefined ? undefined : oneEach(`${owner}.variance`, given.variance, count);
  if (mean && variance) {
    if (given.climatology) refuse(`${owner}.climatology: it has no use when the mean and the variance are given`);
    return { mean, variance };
  }
  const samples = await sampleClimate(owner, given.climatology ?? {}, setup, operator);
  const found = await momentsOf(samples, setup.backend);
  return { mean: mean ?? found.mean, variance: variance ?? found.variance, samples };
}
