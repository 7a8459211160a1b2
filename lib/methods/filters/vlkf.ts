import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../core/ensemble.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import { parseOptions } from "../../core/options.js";
import { updateEachPart } from "../companions.js";
import { filterOf } from "../define-method.js";
import {
  asList,
  type ClimatologyOptions,
  climateMoments,
  climatologySchema,
  type Numbers,
  numbersSchema,
} from "./climatology.js";
import { pseudoObservablesSchema, pseudoObservationOperator } from "./pseudo-observables.js";
import { etkf } from "./square-root.js";
import { checkFullCovarianceFits, diagonalWhitening, fullWhitening, sampleCovariance } from "./whitening.js";

export type Rows = readonly (readonly number[] | Float64Array)[];
export type CompressedRows = { readonly [Part in keyof SparseMatrix]: SparseMatrix[Part] | readonly number[] };

export interface VlkfOptions {
  /**
   * What to limit: "unobserved" (the default), "all", one of the model's variables or operators such as "balance",
   * a list of elements, or a matrix with a row for each pseudo-observable.
   */
  pseudoObservations?: string | readonly number[] | Int32Array | Rows | CompressedRows;
  /** The target mean. Climatological by default. */
  mean?: Numbers;
  /** A diagonal target covariance. Climatological by default. */
  variance?: Numbers;
  /** Instead, a full one: its rows, or "climatology". */
  covariance?: Rows | "climatology";
  /** The free run that gives whatever is left out. */
  climatology?: ClimatologyOptions;
}

const vlkfSchema = z
  .strictObject({
    pseudoObservations: pseudoObservablesSchema.default("unobserved"),
    mean: numbersSchema(z.number(), "a number"),
    variance: numbersSchema(z.number().positive(), "a positive number"),
    covariance: z
      .union([z.literal("climatology"), z.array(z.preprocess(asList, z.array(z.number())))], {
        error: 'expected a list of rows of numbers, or "climatology"',
      })
      .optional(),
    climatology: climatologySchema.optional(),
    localization: z.undefined({ error: "the VLKF is a global ETKF, and takes no localization" }).optional(),
  })
  .refine(({ variance, covariance }) => variance === undefined || covariance === undefined, {
    error: 'expected "variance" or "covariance", not both',
  });

/** The pseudo-observables are whitening × operator × state. In those units the target covariance is I. */
interface Limit {
  readonly operator: SparseMatrix;
  readonly whitening: SparseMatrix;
  readonly target: Float64Array;
}

async function multiply(matrix: SparseMatrix, input: Ensemble, { backend }: Context): Promise<Ensemble> {
  const output = emptyEnsemble(input.members, matrix.rowStarts.length - 1);
  await backend.ensembles.multiplySparse(matrix, input, output);
  return output;
}

/** Nothing, if there are no pseudo-observables. */
async function prepareLimit(settings: z.output<typeof vlkfSchema>, setup: FilterSetup): Promise<Limit | undefined> {
  const operator = pseudoObservationOperator(settings.pseudoObservations, setup);
  const count = operator.rowStarts.length - 1;
  if (count === 0) return undefined;
  const { covariance } = settings;
  if (covariance) checkFullCovarianceFits(count);
  // A covariance that is given leaves only the mean to be found.
  const given = Array.isArray(covariance) ? { ...settings, variance: 1 } : settings;
  const { mean, variance, samples } = await climateMoments("vlkf", given, setup, operator);
  const rows = covariance === "climatology" ? samples && sampleCovariance(samples) : covariance;
  const whitening = rows ? fullWhitening(rows, count) : diagonalWhitening(variance);
  return { operator, whitening, target: (await multiply(whitening, singleMember(mean), setup)).values };
}

/** The real observations, then `count` observations of 0 with unit variance. */
function withPseudoObservations(real: AnalysisProblem, excess: Ensemble, count: number): AnalysisProblem {
  const { members, size } = real.predictions;
  const predictions = emptyEnsemble(members, size + count);
  for (let member = 0; member < members; member++) {
    memberOf(predictions, member).set(memberOf(real.predictions, member));
    memberOf(predictions, member).set(memberOf(excess, member).subarray(0, count), size);
  }
  const values = new Float64Array(size + count);
  const errorVariances = new Float64Array(size + count).fill(1);
  values.set(real.values);
  errorVariances.set(real.errorVariances);
  return { ensemble: real.ensemble, predictions, values, errorVariances };
}

/** Adds a pseudo-observation for each direction in which the real ones alone would leave too much variance. */
async function jointProblem(input: MethodInput, limit: Limit, context: Context): Promise<AnalysisProblem> {
  const { backend, signal } = context;
  const background = await multiply(limit.whitening, await multiply(limit.operator, input.ensemble, context), context);
  // The ETKF is linear in the state, so this ensemble's covariance becomes h P̂ hᵀ.
  const analysed = { ...background, values: background.values.slice() };
  await backend.filters.etkf({ ...input, ensemble: analysed }, signal);
  const excess = emptyEnsemble(background.members, background.members);
  const count = await backend.updates.excessVariance(background, analysed, limit.target, excess, signal);
  return withPseudoObservations(input, excess, count);
}

/** The variance-limiting Kalman filter (Gottwald et al. 2011): one ETKF update by real and pseudo-observations. */
export function vlkf(options: VlkfOptions = {}): Filter {
  const settings = parseOptions("vlkf", vlkfSchema, options);
  const kalmanPart = etkf();
  async function start(setup: FilterSetup): Promise<MethodInstance> {
    const limit = await prepareLimit(settings, setup);
    return {
      kalmanPart: kalmanPart.analyze,
      async analyze(input, context) {
        const joint = limit ? { ...input, ...(await jointProblem(input, limit, context)) } : input;
        await updateEachPart((part) => context.backend.filters.etkf(part, context.signal), joint, context);
      },
    };
  }
  return filterOf({ name: "vlkf", needs: { state: true }, start }, { kalmanPart });
}
configurable(vlkf, "base filter", "vlkf", vlkfSchema);
