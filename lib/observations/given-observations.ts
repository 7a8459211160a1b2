import { z } from "zod";
import type { ObservationErrors, ObservationOperator, ObservationSet } from "../core/components/observations.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { Locations } from "../core/locations.js";
import { numbersSchema, oneOrEachSchema } from "../core/numbers.js";
import { objectWith } from "../core/options.js";
import { errorsOfSds, holding } from "./errors.js";

/** Observations as a user holds them. An error or a type may be given once for all. */
export interface GivenObservations {
  /** Finite: leave out those that are missing. */
  values: ArrayLike<number>;
  /** Standard deviations. Give these or `errorVariances`. */
  errorSds?: number | ArrayLike<number>;
  errorVariances?: number | ArrayLike<number>;
  /** Needed for localization. */
  locations?: Locations;
  /** Default "observation". */
  types?: string | readonly string[];
}

export const locationsSchema = objectWith<Locations>(
  "locations, such as sphereLocations(…)",
  "geometry",
  "count",
  "coordinates",
);
export const operatorSchema = z.custom<ObservationOperator>((value) => typeof value === "function", {
  error: "expected an observation operator, such as functionOperator(…)",
});
export const errorsSchema = oneOrEachSchema(
  "a positive error (for a near-perfect observation, give a small one)",
  (value) => value > 0 && Number.isFinite(value),
);
export const typesSchema = z.union([z.string(), z.array(z.string())], { error: "expected a name or a list of names" });

export const givenObservationsShape = {
  values: numbersSchema("a finite value (leave missing observations out)"),
  errorSds: errorsSchema.optional(),
  errorVariances: errorsSchema.optional(),
  // A cycle's own set may be given back, and there this repeats `errorVariances`.
  errors: objectWith<ObservationErrors>("a cycle's errors; give errorSds or errorVariances", "variances").optional(),
  locations: locationsSchema.optional(),
  types: typesSchema.default("observation"),
};

export function checkCount(name: string, length: number, count: number): void {
  if (length === count) return;
  refuseLength(`${name}: expected one for each of ${count} observations, got ${length}`);
}

export function errorOfEach(name: string, errors: Float64Array, count: number): Float64Array {
  if (errors.length === 1) return new Float64Array(count).fill(errors[0]);
  checkCount(name, errors.length, count);
  return errors;
}

export function typeOfEach(name: string, types: string | readonly string[], count: number): readonly string[] {
  if (typeof types === "string") return new Array<string>(count).fill(types);
  checkCount(name, types.length, count);
  return types;
}

/** Checks the parts against each other. `owner` is their path, for messages. */
export function observationSetFrom(
  owner: string,
  { values, errorSds, errorVariances, locations, types }: z.output<z.ZodObject<typeof givenObservationsShape>>,
): ObservationSet {
  const variances = errorVariances ?? (errorSds && errorsOfSds(errorSds).variances);
  if (!variances || (errorSds && errorVariances)) refuse(`${owner}: expected either errorSds or errorVariances`);
  if (locations) checkCount(`${owner}.locations`, locations.count, values.length);
  const name = `${owner}.${errorSds ? "errorSds" : "errorVariances"}`;
  const errors = { variances: errorOfEach(name, variances, values.length) };
  return { values, ...holding(errors), locations, types: typeOfEach(`${owner}.types`, types, values.length) };
}
