/** A covariance as plain data: how it is estimated from samples, and how it becomes an operator again. */

import { z } from "zod";
import { meanOf } from "../core/arithmetic.js";
import type { CovarianceRoot } from "../core/components/covariance.js";
import type { Context } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import type { Localization } from "../core/locations.js";
import { localizationSchema } from "../grids/localization/localization.js";
import { denseRoot, fitDense } from "./dense.js";
import { fitRing, ringRoot } from "./ring.js";
import { scaledRoot } from "./roots.js";
import { spectralRoot } from "./spectral.js";
import { fitSpectral } from "./spectral-fit.js";
import { FORMS, type Form, type StateDescription, type Structure, structureOf } from "./structure.js";
import { filteredVariances } from "./variances.js";

const VARIANCES = ["uniform", "latitude", "place"] as const;

export interface FitOptions {
  /** Default: "spectral" for a model with `sphericalFields`, "ring" on a ring, and otherwise "dense". */
  form?: Form;
  /** What the variances follow. Default "place" on the sphere, and "uniform" on a ring. Not for the dense form. */
  variances?: (typeof VARIANCES)[number];
  /** σ of the filter on those variances: in km on the sphere (default 600), or in a ring's unit (default 1.5 points). */
  smoothing?: number;
  /** For the dense form: tapers the sample covariance. */
  localization?: Localization;
}

export const fitSchema = z.strictObject({
  form: z.enum(FORMS).optional(),
  variances: z.enum(VARIANCES).optional(),
  smoothing: z.number().min(0).optional(),
  localization: localizationSchema.optional(),
});

export const ESTIMATE_ARRAYS = ["roots", "balance", "factors"] as const;
export type EstimateArrays = Readonly<Record<(typeof ESTIMATE_ARRAYS)[number], Float64Array>>;

/** What `trainCovariance` makes and `writeCovariance` stores. Its arrays are not to be relied on. */
export interface CovarianceEstimate extends EstimateArrays {
  /** The name of the model that it was trained for. */
  readonly model: string;
  readonly size: number;
  readonly samples: number;
  readonly structure: Structure;
}

/** Refuses options that the state's form would ignore, so that it can be called before any training. */
export function plannedStructure(state: StateDescription, options: FitOptions): Structure {
  const structure = structureOf(state, options.form);
  const { form } = structure;
  if (options.localization && form !== "dense")
    refuse(`covariance: the ${form} form takes no localization: set form to "dense"`);
  if (options.variances && form === "dense")
    refuse('covariance: the dense form has the variances of its samples: drop "variances"');
  if (options.variances === "latitude" && form === "ring")
    refuse('covariance: a ring has no latitudes: use variances "place"');
  if (options.smoothing !== undefined && variancesOf(structure, options) === "uniform") {
    refuse('covariance: "smoothing" is for variances that follow "latitude" or "place"');
  }
  return structure;
}

const variancesOf = ({ form }: Structure, { variances }: FitOptions) =>
  variances ?? (form === "spectral" ? "place" : "uniform");

export async function rootOfEstimate(
  structure: Structure,
  { roots, balance, factors }: EstimateArrays,
  context: Context,
): Promise<CovarianceRoot> {
  if (structure.form === "spectral") return spectralRoot({ ...structure, roots, balance, factors }, context);
  const root = structure.form === "ring" ? ringRoot(structure, roots) : denseRoot(factors.length, roots);
  return factors.every((factor) => factor === 1) ? root : scaledRoot(root, { factors });
}

/** Departures from the mean, over √(count − 1), and their variances. */
async function anomaliesOf(samples: Ensemble, { backend }: Context) {
  const { members, size, values } = samples;
  const [mean, variances] = [new Float64Array(size), new Float64Array(size)];
  await backend.ensembles.moments(samples, mean, variances);
  if (variances.every((variance) => variance === 0))
    refuse("covariance: its samples are all the same, so it would be zero");
  const anomalies = sharedEnsemble(members, size);
  const scale = 1 / Math.sqrt(members - 1);
  for (let at = 0; at < values.length; at++) anomalies.values[at] = scale * (values[at] - mean[at % size]);
  return { anomalies, variances };
}

/** The two parts of a wind get one factor, so that scaling never turns it. */
function pooled(variances: Float64Array, structure: Structure, isZonal: boolean): Float64Array {
  if (structure.form !== "spectral") return variances;
  const { latitudes, longitudes } = structure.grid;
  const winds = structure.windLevels * latitudes * longitudes;
  const means = variances.map((variance, element) =>
    element < 2 * winds ? (variance + variances[(element + winds) % (2 * winds)]) / 2 : variance,
  );
  for (let start = 0; isZonal && start < means.length; start += longitudes) {
    const row = means.subarray(start, start + longitudes);
    row.fill(meanOf(row));
  }
  return means;
}

/** Correlations are fitted as if the variances were uniform, and then given the samples' own smoothed variances. */
export async function fitCovariance(
  samples: Ensemble,
  options: FitOptions,
  setup: StateDescription & Context,
): Promise<EstimateArrays> {
  const structure = plannedStructure(setup, options);
  const { anomalies, variances } = await anomaliesOf(samples, setup);
  const blank = { balance: new Float64Array(0), factors: new Float64Array(samples.size).fill(1) };
  if (structure.form === "dense") return { ...blank, roots: await fitDense(anomalies, options.localization, setup) };
  const uniform =
    structure.form === "ring"
      ? { ...blank, roots: await fitRing(anomalies, structure, setup) }
      : { ...blank, ...(await fitSpectral(anomalies, structure, setup)) };
  const follows = variancesOf(structure, options);
  if (follows === "uniform") return uniform;
  const { standardDeviations = blank.factors } = await rootOfEstimate(structure, uniform, setup);
  const filtered = (values: Float64Array) =>
    filteredVariances(pooled(values, structure, follows === "latitude"), setup, options, setup);
  const [wanted, own] = [await filtered(variances), await filtered(standardDeviations.map((value) => value ** 2))];
  const factors = wanted.map((variance, element) => (own[element] > 0 ? Math.sqrt(variance / own[element]) : 1));
  return { ...uniform, factors };
}
