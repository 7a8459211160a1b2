/** The spherical transforms as linear maps, with their plain transposes. Each takes fields laid one after another. */
import { type Sphere, split } from "../sphere.js";
import type { Linear } from "./tape.js";

export function joined(parts: readonly Float64Array[]): Float64Array {
  const result = new Float64Array(parts.length * parts[0].length);
  for (const [index, part] of parts.entries()) result.set(part, index * part.length);
  return result;
}

function times(values: Float64Array, factors: Float64Array): Float64Array {
  return values.map((value, index) => value * factors[index % factors.length]);
}

function over(values: Float64Array, divisors: Float64Array): Float64Array {
  return values.map((value, index) => value / divisors[index % divisors.length]);
}

/** Transforms of `pairs` winds, as (u, v) or (curl, divergence), and then of any number of scalars. */
function transformer(sphere: Sphere, pairs: number, direction: "synthesize" | "analyze") {
  const lengths = [sphere.spectrumLength, sphere.points];
  const [from, to] = direction === "synthesize" ? lengths : lengths.toReversed();
  return (values: Float64Array): Float64Array => {
    const count = values.length / from;
    const result = new Float64Array(count * to);
    const [inputs, outputs] = [split(values, count), split(result, count)];
    for (let field = 0; field < 2 * pairs; field += 2) {
      sphere[`${direction}Winds`](inputs[field], inputs[field + 1], outputs[field], outputs[field + 1]);
    }
    for (let field = 2 * pairs; field < count; field++) sphere[direction](inputs[field], outputs[field]);
    return result;
  };
}

/**
 * Analysis is G⁻¹ Sᵀ W, for the synthesis S and area weights W. G counts the waves m and −m, and for a curl or
 * divergence divides by n(n + 1). Their global means play no part, so any G will do there.
 */
export function transformsOf(sphere: Sphere, pairs: number, fields: number): { synthesis: Linear; analysis: Linear } {
  const { laplacian, longitudes, truncation } = sphere;
  const areas = sphere.zonalField(({ weight }) => weight / longitudes);
  const scalar = laplacian.map((_, index) => (index < 2 * (truncation + 1) ? 1 : 2));
  const wind = scalar.map((count, index) => count / Math.max(1, -laplacian[index]));
  const metric = joined(Array.from({ length: fields }, (_, field) => (field < 2 * pairs ? wind : scalar)));
  const synthesize = transformer(sphere, pairs, "synthesize");
  const analyze = transformer(sphere, pairs, "analyze");
  return {
    synthesis: { tangent: synthesize, adjoint: (grids) => times(analyze(over(grids, areas)), metric) },
    analysis: { tangent: analyze, adjoint: (spectra) => times(synthesize(over(spectra, metric)), areas) },
  };
}

/** Output field `to` gains factor × input field `from`, element by element. */
export type Term = readonly [to: number, factor: number | Float64Array, from: number];

/** A sum of terms, from `inputs` fields to `outputs` fields. */
export function mixing(inputs: number, outputs: number, terms: readonly Term[]): Linear {
  const mix = (values: Float64Array, counts: readonly number[], list: readonly Term[]): Float64Array => {
    const length = values.length / counts[0];
    const result = new Float64Array(counts[1] * length);
    for (const [to, factor, from] of list) {
      for (let index = 0; index < length; index++) {
        result[to * length + index] +=
          (typeof factor === "number" ? factor : factor[index]) * values[from * length + index];
      }
    }
    return result;
  };
  const transposed = terms.map(([to, factor, from]): Term => [from, factor, to]);
  return {
    tangent: (change) => mix(change, [inputs, outputs], terms),
    adjoint: (sensitivity) => mix(sensitivity, [outputs, inputs], transposed),
  };
}
