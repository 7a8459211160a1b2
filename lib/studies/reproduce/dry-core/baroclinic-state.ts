/** The analytic atmosphere of Jablonowski & Williamson (2006). Its surface pressure is uniform, so their η is σ. */

import {
  GAS_CONSTANT,
  GRAVITY,
  type MoistParameters,
  RADIUS_METRES,
  ROTATION_PER_SECOND,
} from "../../../core/kernels/moist.js";
import { gridLocations } from "../../../grids/spectral-grid.js";
import { type MoistOptions, moist, moistParameters } from "../../../models/moist/moist.js";
import { fieldsOf, REFERENCE_PASCALS, stateSize } from "../../../models/moist/state.js";

const RADIANS_PER_DEGREE = Math.PI / 180;
const JET_METRES_PER_SECOND = 35;
const JET_SIGMA = 0.252;
const TROPOPAUSE_SIGMA = 0.2;
const LAPSE_KELVIN_PER_METRE = 0.005;
const BUMP = { latitude: 40 * RADIANS_PER_DEGREE, longitude: 20 * RADIANS_PER_DEGREE, radians: 0.1 };

const phaseOf = (sigma: number) => ((sigma - JET_SIGMA) * Math.PI) / 2;
const peakWind = (sigma: number) => JET_METRES_PER_SECOND * Math.cos(phaseOf(sigma)) ** 1.5;

/** For a peak wind U, Φ departs from its global mean by U² × curvature + U × coriolis. */
function balance(latitude: number): { curvature: number; coriolis: number } {
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  return {
    curvature: 10 / 63 - 2 * sine ** 6 * (cosine ** 2 + 1 / 3),
    coriolis: RADIUS_METRES * ROTATION_PER_SECOND * (1.6 * cosine ** 3 * (sine ** 2 + 2 / 3) - Math.PI / 4),
  };
}

/** The global mean, and −(σ/R) ∂/∂σ of that departure. */
function kelvin(latitude: number, sigma: number): number {
  const stratosphere = 4.8e5 * Math.max(0, TROPOPAUSE_SIGMA - sigma) ** 5;
  const mean = 288 * sigma ** ((GAS_CONSTANT * LAPSE_KELVIN_PER_METRE) / GRAVITY) + stratosphere;
  const { curvature, coriolis } = balance(latitude);
  const shear = -0.75 * Math.PI * peakWind(sigma) * Math.tan(phaseOf(sigma));
  return mean - (sigma / GAS_CONSTANT) * shear * (2 * peakWind(sigma) * curvature + coriolis);
}

function bump(latitude: number, longitude: number): number {
  const cosine =
    Math.sin(BUMP.latitude) * Math.sin(latitude) +
    Math.cos(BUMP.latitude) * Math.cos(latitude) * Math.cos(longitude - BUMP.longitude);
  return Math.exp(-((Math.acos(Math.min(1, cosine)) / BUMP.radians) ** 2));
}

export interface BaroclinicCase {
  readonly model: MoistParameters;
  readonly state: Float64Array;
}

/** The steady jets over their own ground, with a bump in u that is 1 m/s for the wave and 0 for the steady state. */
export function baroclinicCase(options: MoistOptions, bumpMetresPerSecond: number): BaroclinicCase {
  const flat = moistParameters(moist({ ...options, physics: "none" }), "the baroclinic wave");
  const { coordinates, count } = gridLocations(flat);
  const state = new Float64Array(stateSize(flat));
  const surfaceGeopotential = new Float64Array(count);
  const { u, t, ps } = fieldsOf(flat, state);
  ps.fill(REFERENCE_PASCALS);
  for (let point = 0; point < count; point++) {
    const [latitude, longitude] = [0, 1].map((axis) => RADIANS_PER_DEGREE * coordinates[2 * point + axis]);
    const { curvature, coriolis } = balance(latitude);
    const push = bumpMetresPerSecond * bump(latitude, longitude);
    surfaceGeopotential[point] = peakWind(1) * (peakWind(1) * curvature + coriolis);
    for (const [level, sigma] of flat.sigma.entries()) {
      u[level * count + point] = peakWind(sigma) * Math.sin(2 * latitude) ** 2 + push;
      t[level * count + point] = kelvin(latitude, sigma);
    }
  }
  return { model: { ...flat, surfaceGeopotential }, state };
}
