import { meanOf } from "../../core/arithmetic.js";
import type { StateVariable } from "../../core/components/model.js";
import type { Estimates } from "../../core/components/treatment.js";

/** The mean of a field of Δ over all elements and, if there are several variables, over each. */
export function summarizeInflation(field: Float64Array, variables: readonly StateVariable[] = []): Estimates {
  const means = variables.map(({ name, offset, size }) => [name, meanOf(field.subarray(offset, offset + size))]);
  return { inflation: meanOf(field), ...(means.length > 1 && { inflationByVariable: Object.fromEntries(means) }) };
}
