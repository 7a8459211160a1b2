import { type Sphere, split } from "../sphere.js";

/** Views of a member, or of its tendency, on the grid. */
export interface GridFields {
  readonly u: Float64Array[];
  readonly v: Float64Array[];
  readonly t: Float64Array[];
  readonly q: Float64Array[];
  readonly ps: Float64Array;
}

/** Views of the 4L + 1 sets of coefficients of a state. ζ and D are on the unit sphere: a times their true values. */
export interface Spectra {
  readonly vorticity: Float64Array[];
  readonly divergence: Float64Array[];
  readonly t: Float64Array[];
  readonly q: Float64Array[];
  readonly logPressure: Float64Array;
}

export function gridFields({ points }: Sphere, member: Float64Array): GridFields {
  const fields = split(member, member.length / points);
  const levels = (fields.length - 1) / 4;
  const [u, v, t, q] = [0, 1, 2, 3].map((kind) => fields.slice(kind * levels, (kind + 1) * levels));
  return { u, v, t, q, ps: fields[4 * levels] };
}

export function spectra({ spectrumLength }: Sphere, state: Float64Array): Spectra {
  const sets = split(state, state.length / spectrumLength);
  const levels = (sets.length - 1) / 4;
  const [vorticity, divergence, t, q] = [0, 1, 2, 3].map((kind) => sets.slice(kind * levels, (kind + 1) * levels));
  return { vorticity, divergence, t, q, logPressure: sets[4 * levels] };
}

export function globalMean({ rows, longitudes }: Sphere, field: Float64Array): number {
  const rowSum = (row: number) => field.subarray(row * longitudes, (row + 1) * longitudes).reduce((sum, x) => sum + x);
  return rows.reduce((sum, { weight }, row) => sum + (weight * rowSum(row)) / longitudes, 0);
}

/** The degree n of each double in a set of coefficients. */
export function degreesOf({ laplacian }: Sphere): number[] {
  return Array.from(laplacian, (eigenvalue) => Math.floor(Math.sqrt(Math.abs(eigenvalue))));
}

export function toSpectral(sphere: Sphere, member: Float64Array): Float64Array {
  const state = new Float64Array((member.length / sphere.points) * sphere.spectrumLength);
  const { u, v, t, q, ps } = gridFields(sphere, member);
  const to = spectra(sphere, state);
  for (let level = 0; level < u.length; level++) {
    sphere.analyzeWinds(u[level], v[level], to.vorticity[level], to.divergence[level]);
    sphere.analyze(t[level], to.t[level]);
    sphere.analyze(q[level], to.q[level]);
  }
  sphere.analyze(ps.map(Math.log), to.logPressure);
  return state;
}

export function toGrid(sphere: Sphere, state: Float64Array): Float64Array {
  const member = new Float64Array((state.length / sphere.spectrumLength) * sphere.points);
  const { u, v, t, q, ps } = gridFields(sphere, member);
  const from = spectra(sphere, state);
  for (let level = 0; level < u.length; level++) {
    sphere.synthesizeWinds(from.vorticity[level], from.divergence[level], u[level], v[level]);
    sphere.synthesize(from.t[level], t[level]);
    sphere.synthesize(from.q[level], q[level]);
  }
  ps.set(sphere.synthesize(from.logPressure).map(Math.exp));
  return member;
}
