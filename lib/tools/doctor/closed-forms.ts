import { singleMember } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import { type SpectralGrid, spectrumLength } from "../../core/kernels/spectral.js";
import type { Locations } from "../../core/locations.js";
import { gridLocations, quadraticGrid } from "../../grids/spectral-grid.js";
import { twoLevel, twoLevelParameters } from "../../models/two-level/two-level.js";
import { randomCoefficients } from "./samples.js";

/** A small computation with a known answer. */
export type Check = (backend: Backend) => Promise<{ actual: ArrayLike<number>; expected: ArrayLike<number> }>;

const GRID = quadraticGrid(21);
const POINTS = GRID.latitudes * GRID.longitudes;
const COEFFICIENTS = spectrumLength(GRID.truncation);

/** A function of latitude and longitude in radians, at every grid point. */
function onGrid(grid: SpectralGrid, valueAt: (latitude: number, longitude: number) => number): number[] {
  const { count, coordinates } = gridLocations(grid);
  const radians = coordinates.map((degrees) => (degrees * Math.PI) / 180);
  return Array.from({ length: count }, (_, point) => valueAt(radians[2 * point], radians[2 * point + 1]));
}

/** Members −1, 1, 3 (mean 1, variance 4) meet the value 6 ± 1: the gain is 4/5, the mean 5 and the variance 4/5. */
function kalmanUpdate(analyze: (backend: Backend, problem: AnalysisProblem) => Promise<void>): Check {
  return async (backend) => {
    const background = () => ({ members: 3, size: 1, values: Float64Array.of(-1, 1, 3) });
    const ensemble = background();
    const observation = { values: Float64Array.of(6), errorVariances: Float64Array.of(1) };
    await analyze(backend, { ensemble, predictions: background(), ...observation });
    return { actual: ensemble.values, expected: [5 - Math.sqrt(0.8), 5, 5 + Math.sqrt(0.8)] };
  };
}

const ONE_PLACE: Locations = { geometry: { kind: "sphere" }, count: 1, coordinates: Float64Array.of(45, 10) };

export const CLOSED_FORM_CHECKS: Record<string, Check> = {
  async "one spherical harmonic"({ spectral }) {
    const coefficients = new Float64Array(COEFFICIENTS);
    // c(n = 2, m = 1) = 1 + i, and P(2, 1) = √(15/2) sin φ cos φ.
    const at = 2 * (GRID.truncation + 2);
    coefficients.fill(1, at, at + 2);
    const actual = new Float64Array(POINTS);
    await spectral.synthesize(GRID, coefficients, actual);
    const expected = onGrid(GRID, (lat, lon) => Math.sqrt(7.5) * Math.sin(2 * lat) * (Math.cos(lon) - Math.sin(lon)));
    return { actual, expected };
  },
  async "synthesis, then analysis"({ spectral }) {
    const { members, values: expected } = randomCoefficients(GRID, 3);
    const fields = new Float64Array(members * POINTS);
    const actual = new Float64Array(expected.length);
    await spectral.synthesize(GRID, expected, fields);
    await spectral.analyze(GRID, fields, actual);
    return { actual, expected };
  },
  async "winds of solid rotation"({ spectral }) {
    // u = cos φ has the vorticity 2 sin φ, and P(1, 0) = √3 sin φ.
    const coefficients = new Float64Array(2 * COEFFICIENTS);
    coefficients[2] = 2 / Math.sqrt(3);
    const actual = new Float64Array(2 * POINTS);
    await spectral.synthesizeWinds(GRID, coefficients, actual);
    return { actual, expected: [...onGrid(GRID, Math.cos), ...onGrid(GRID, () => 0)] };
  },
  async "cooling of air at rest"(backend) {
    const model = twoLevelParameters(twoLevel({ truncation: 7, equilibriumContrastKelvin: 0 }), "the self-test");
    const points = model.latitudes * model.longitudes;
    const atRest = (theta: number) => new Float64Array(5 * points).fill(theta, 4 * points);
    const steps = 3;
    const actual = atRest(10);
    await backend.twoLevel.forecast(model, singleMember(actual), steps);
    return { actual, expected: atRest(10 * Math.exp((-steps * model.stepSeconds) / model.relaxationSeconds)) };
  },
  "Kalman update by the EnSRF": kalmanUpdate(({ filters }, problem) => filters.ensrf(problem, undefined)),
  "Kalman update by the ETKF": kalmanUpdate(({ filters }, problem) => filters.etkf(problem)),
  "Kalman update by the LETKF": kalmanUpdate(({ filters }, problem) =>
    filters.letkf(problem, { taper: { kind: "box", cutoff: 100 }, state: ONE_PLACE, observations: ONE_PLACE }),
  ),
};
