/** L^½ on an evenly spaced ring, where it is a convolution. */
import type { Context } from "../../../core/context.js";
import type { Localization, Locations } from "../../../core/locations.js";
import { type TaperRoot, taperRows } from "./taper-root.js";

/** The root has no end, but almost none of its variance lies beyond this many times the taper's reach. */
const REACH_IN_CUTOFFS = 4;

export function isRing({ geometry, count, coordinates }: Locations): boolean {
  if (geometry.kind !== "cartesian" || geometry.periods.length !== 1 || geometry.periods[0] === 0) return false;
  const spacing = geometry.periods[0] / count;
  return coordinates.every((place, point) => Math.abs(place - coordinates[0] - point * spacing) < 1e-9 * spacing);
}

/** Σⱼ values(j) cos(2π j k / points) for each k below `length`. */
function cosineSums(values: Float64Array, length: number): Float64Array {
  const points = values.length;
  const cosines = values.map((_, at) => Math.cos((2 * Math.PI * at) / points));
  const sums = new Float64Array(length);
  for (const [j, value] of values.entries()) {
    if (value !== 0) for (let k = 0; k < length; k++) sums[k] += value * cosines[(j * k) % points];
  }
  return sums;
}

export async function ringTaperRoot(localization: Localization, ring: Locations, context: Context): Promise<TaperRoot> {
  const points = ring.count;
  const taper = (await taperRows(localization, ring, 1, context)).values;
  const reached = taper.filter((weight) => weight > 0).length;
  const reach = Math.min(Math.floor(points / 2), Math.ceil((REACH_IN_CUTOFFS * reached) / 2));
  const amplitudes = cosineSums(taper, points).map((eigenvalue) => Math.sqrt(Math.max(0, eigenvalue)));
  const byLag = cosineSums(amplitudes, reach + 1);
  // The point half-way round is met from both sides.
  const share = (lag: number) => (2 * lag === points ? 0.5 : 1);
  const lags = Array.from({ length: 2 * reach + 1 }, (_, at) => Math.abs(at - reach));
  const length = Math.sqrt(lags.reduce((sum, lag) => sum + share(lag) * byLag[lag] ** 2, 0));
  const weights = Float64Array.from(lags, (lag) => (share(lag) * byLag[lag]) / length);
  const stencil = { points, fields: 1, reach, weights };
  const convolve: TaperRoot["apply"] = (input, output, { backend, signal }) =>
    backend.covariance.convolveRing(stencil, input, output, signal);
  return { controlSize: points, points, apply: convolve, adjoint: convolve };
}
