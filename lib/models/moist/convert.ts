/** Takes one moist model's states to another's grid, ground and levels. */

import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../core/ensemble.js";
import { refuse, refuseLength } from "../../core/errors.js";
import type { MoistParameters } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import { fieldsOf, stateSize } from "./state.js";

const pointsOf = ({ latitudes, longitudes }: SpectralGrid): number => latitudes * longitudes;

const isSameList = (first: Float64Array, second: Float64Array): boolean =>
  first.length === second.length && first.every((value, index) => value === second[index]);

/** Sets of coefficients, cut or filled with zeros. */
function withTruncation(coefficients: Float64Array, from: number, to: number): Float64Array {
  const sets = coefficients.length / spectrumLength(from);
  const result = new Float64Array(sets * spectrumLength(to));
  const common = Math.min(from, to);
  for (let set = 0; set < sets; set++) {
    let [read, written] = [set * spectrumLength(from), set * spectrumLength(to)];
    for (let m = 0; m <= common; m++) {
      result.set(coefficients.subarray(read, read + 2 * (common - m + 1)), written);
      read += 2 * (from - m + 1);
      written += 2 * (to - m + 1);
    }
  }
  return result;
}

/** Scalar fields, or (u, v) pairs of them, on another grid. Scales that it cannot hold are dropped, not aliased. */
async function regrid(
  kind: "scalars" | "winds",
  fields: Float64Array,
  [from, to]: readonly SpectralGrid[],
  { backend: { spectral }, signal }: Context,
): Promise<Float64Array> {
  const count = fields.length / pointsOf(from);
  const coefficients = new Float64Array(count * spectrumLength(from.truncation));
  const result = new Float64Array(count * pointsOf(to));
  await spectral[kind === "winds" ? "analyzeWinds" : "analyze"](from, fields, coefficients, signal);
  const kept = withTruncation(coefficients, from.truncation, to.truncation);
  await spectral[kind === "winds" ? "synthesizeWinds" : "synthesize"](to, kept, result, signal);
  return result;
}

/** Fields stored row after row of a table, put column after column. */
function transposed(fields: Float64Array, rows: number, columns: number): Float64Array {
  const points = fields.length / (rows * columns);
  const result = new Float64Array(fields.length);
  for (let field = 0; field < rows * columns; field++) {
    const place = (field % columns) * rows + Math.floor(field / columns);
    result.set(fields.subarray(field * points, (field + 1) * points), place * points);
  }
  return result;
}

/** The state on the other grid, still on its own levels. It is ln pₛ that is truncated, being nearly linear in the ground. */
async function onOtherGrid(state: Float64Array, from: MoistParameters, to: SpectralGrid, context: Context) {
  const levels = from.sigma.length;
  const [grids, grid] = [[from, to], { ...from, latitudes: to.latitudes, longitudes: to.longitudes }];
  const windValues = 2 * levels * pointsOf(from);
  const scalars = state.slice(windValues);
  const { ps } = fieldsOf(from, state);
  if (ps.some((pascals) => pascals <= 0)) {
    refuse("a moist state to convert has a surface pressure that is not positive");
  }
  scalars.set(ps.map(Math.log), scalars.length - ps.length);
  const pairs = await regrid("winds", transposed(state.subarray(0, windValues), 2, levels), grids, context);
  const result = new Float64Array(stateSize(grid));
  result.set(transposed(pairs, levels, 2));
  result.set(await regrid("scalars", scalars, grids, context), pairs.length);
  const surface = fieldsOf(grid, result).ps;
  surface.set(surface.map(Math.exp));
  return result;
}

/**
 * The source and its ground are truncated together. Each column is then extended or cut to the target's ground, with its
 * surface pressure in hydrostatic balance, and interpolated in ln p. The result is projected onto the target's space.
 */
export async function convertMoistStates(
  from: MoistParameters,
  source: Ensemble,
  to: MoistParameters,
  target: Ensemble,
  context: Context,
): Promise<void> {
  const { backend, signal } = context;
  if (source.size !== stateSize(from) || target.size !== stateSize(to) || source.members !== target.members) {
    const expected = `equally many states of ${stateSize(from)} and ${stateSize(to)} values`;
    const given = `${source.members} of ${source.size} and ${target.members} of ${target.size}`;
    refuseLength(`converting moist states: expected ${expected}, got ${given}`);
  }
  const hasSameGround =
    from.truncation === to.truncation && isSameList(from.surfaceGeopotential, to.surfaceGeopotential);
  if (hasSameGround && isSameList(from.sigma, to.sigma)) return target.values.set(source.values);
  const levels = {
    sourcePascals: new Float64Array(from.sigma.length),
    sourceSigma: from.sigma,
    sourceGeopotential: await regrid("scalars", from.surfaceGeopotential, [from, to], context),
    targetSigma: to.sigma,
    targetGeopotential: to.surfaceGeopotential,
  };
  const converted = emptyEnsemble(1, target.size);
  for (let member = 0; member < source.members; member++) {
    const columns = await onOtherGrid(memberOf(source, member), from, to, context);
    await backend.sigma.interpolate(levels, singleMember(columns), converted, signal);
    memberOf(target, member).set(converted.values);
  }
  await backend.moist.forecast(to, target, 0, { startHours: 0 }, signal);
}
