/** Variances from few samples, smoothed in space to take out their sampling noise. */

import { meanOf } from "../core/arithmetic.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { SphericalFields } from "../core/kernels/covariance.js";
import { EARTH_RADIUS_KM, type StateLocations } from "../core/locations.js";
import { gaussian, localize } from "../grids/localization/localization.js";
import { eachCoefficient, spectrumLength } from "./spectral.js";
import { ringOf, type StateDescription, sphereOf } from "./structure.js";

const DEFAULT_SMOOTHING_KM = 600;
const DEFAULT_SMOOTHING_POINTS = 1.5;
const DEFAULT_FLOOR = 0.05;

export interface VarianceOptions {
  /**
   * σ of a Gaussian filter: in km on the sphere, and elsewhere in the unit of the coordinates. 0 turns it off.
   * Default: 600 km, or 1.5 points of a ring; none on any other state.
   */
  readonly smoothing?: number;
  /** The least variance: a fraction of its field's mean (default 0.05), or a value for each element. */
  readonly floor?: number | Float64Array;
}

/** Diffusion for the time in which a point spreads to a Gaussian of this σ. */
async function smoothOnSphere(values: Float64Array, sphere: SphericalFields, sigmaKm: number, context: Context) {
  const { grid } = sphere;
  const { backend, signal } = context;
  const spectra = emptyEnsemble(2 * sphere.windLevels + sphere.scalars, spectrumLength(grid.truncation));
  await backend.spectral.analyze(grid, values, spectra.values, signal);
  eachCoefficient(grid.truncation, (index, n) => {
    const response = Math.exp(-0.5 * n * (n + 1) * (sigmaKm / EARTH_RADIUS_KM) ** 2);
    for (let field = 0; field < spectra.members; field++) spectra.values[field * spectra.size + index] *= response;
  });
  await backend.spectral.synthesize(grid, spectra.values, values, signal);
}

/** The runs of elements that are smoothed apart from each other. */
function fieldsOf({ model, locations, size }: StateDescription): readonly { offset: number; size: number }[] {
  const grid = model?.sphericalFields?.grid;
  const points = grid ? grid.latitudes * grid.longitudes : locations?.pointOfElement ? undefined : locations?.count;
  if (points) return Array.from({ length: size / points }, (_, field) => ({ offset: field * points, size: points }));
  return model?.variables ?? [{ offset: 0, size }];
}

/** A weighted mean over each element's neighbours in its own field. */
async function smoothByDistance(values: Float64Array, state: StateDescription, sigma: number, context: Context) {
  const locations: StateLocations = state.locations ?? refuse("covariance: smoothing needs the locations of the state");
  const taper = gaussian(locations.geometry.kind === "sphere" ? { sigmaKm: sigma } : { sigma });
  const problem = localize(taper, { stateLocations: locations, observationLocations: locations });
  const ones = singleMember(values.map(() => 1));
  for (const { offset, size } of fieldsOf(state)) {
    const [masked, sums] = [emptyEnsemble(2, values.length), emptyEnsemble(2, values.length)];
    memberOf(masked, 0).set(values.subarray(offset, offset + size), offset);
    memberOf(masked, 1).fill(1, offset, offset + size);
    await context.backend.modes.localizedProducts({ left: ones, right: ones }, problem, masked, sums, context.signal);
    for (let element = offset; element < offset + size; element++) {
      values[element] = sums.values[element] / sums.values[values.length + element];
    }
  }
}

function floorsOf(variances: Float64Array, state: StateDescription, floor: number | Float64Array): Float64Array {
  if (typeof floor !== "number") {
    if (floor.length === variances.length) return floor;
    refuseLength(`covariance: expected ${variances.length} floors, got ${floor.length}`);
  }
  const floors = new Float64Array(variances.length);
  for (const { offset, size } of fieldsOf(state)) {
    floors.fill(floor * meanOf(variances.subarray(offset, offset + size)), offset, offset + size);
  }
  return floors;
}

/** A smoothed copy of the variances, nowhere below the floor. */
export async function filteredVariances(
  variances: Float64Array,
  state: StateDescription,
  { smoothing, floor = DEFAULT_FLOOR }: VarianceOptions,
  context: Context,
): Promise<Float64Array> {
  const sphere = sphereOf(state);
  const sigma = smoothing ?? (sphere ? DEFAULT_SMOOTHING_KM : DEFAULT_SMOOTHING_POINTS * (ringOf(state)?.spacing ?? 0));
  const floors = floorsOf(variances, state, floor);
  const isValid = (value: number): boolean => value >= 0 && Number.isFinite(value);
  if (!isValid(sigma) || !floors.every(isValid))
    refuse("covariance: the smoothing and the floor must be finite and not negative");
  const smoothed = variances.slice();
  if (sigma > 0 && sphere) await smoothOnSphere(smoothed, sphere, sigma, context);
  else if (sigma > 0) await smoothByDistance(smoothed, state, sigma, context);
  return smoothed.map((variance, element) => Math.max(variance, floors[element]));
}

/** The variances of the day. `state` is a run's setup. Their square roots are for `scaledRoot`. */
export async function ensembleVariances(
  ensemble: Ensemble,
  state: StateDescription,
  options: VarianceOptions,
  context: Context,
): Promise<Float64Array> {
  const [mean, variances] = [new Float64Array(state.size), new Float64Array(state.size)];
  await context.backend.ensembles.moments(ensemble, mean, variances);
  return filteredVariances(variances, state, options, context);
}
