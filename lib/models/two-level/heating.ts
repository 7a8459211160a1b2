import { z } from "zod";
import type { Context } from "../../core/context.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { ImposedHeating } from "../../core/kernels/stochastic.js";
import { parseOptions } from "../../core/options.js";
import { gridLocations, quadraticGrid, truncationSchema } from "../../grids/spectral-grid.js";

const SECONDS_PER_DAY = 86400;

/** Each part is 0 by default. */
export interface HeatingErrorOptions {
  /** The peak of a fixed heating of zonal wavenumber 2. */
  steadyKelvinPerDay?: number;
  /** The peak of a heating of zonal wavenumber 3 that varies as sin(2πt / 24 h). */
  diurnalKelvinPerDay?: number;
  /** The rate at which θ's departure from its zonal mean is made to grow. A negative rate damps it. */
  eddyGrowthPerDay?: number;
}

export const heatingErrorSchema = z.strictObject({
  steadyKelvinPerDay: z.number().default(0),
  diurnalKelvinPerDay: z.number().default(0),
  eddyGrowthPerDay: z.number().default(0),
});

export function hasHeatingError(error: HeatingErrorOptions = {}): boolean {
  return Object.values(error).some((value) => value !== 0);
}

/** sin²φ cosᵐφ cos mλ, scaled to a peak. It is of degree m + 2, so no truncation from 5 up alters it. */
function wave(grid: SpectralGrid, m: number, peak: number): Float64Array {
  const { count, coordinates } = gridLocations(grid);
  const largest = (2 / (m + 2)) * (m / (m + 2)) ** (m / 2);
  return Float64Array.from({ length: count }, (_, point) => {
    const latitude = (coordinates[2 * point] * Math.PI) / 180;
    const longitude = (coordinates[2 * point + 1] * Math.PI) / 180;
    return (peak / largest) * Math.sin(latitude) ** 2 * Math.cos(latitude) ** m * Math.cos(m * longitude);
  });
}

/** The two fixed patterns on a grid, in K/day. */
function heatingFields(grid: SpectralGrid, error: Required<HeatingErrorOptions>) {
  return { steady: wave(grid, 2, error.steadyKelvinPerDay), diurnal: wave(grid, 3, error.diurnalKelvinPerDay) };
}

/** The kernel's heating for a forecast that starts at a given time. */
export async function startHeating(
  grid: SpectralGrid,
  error: Required<HeatingErrorOptions>,
  { backend, signal }: Context,
): Promise<(startHours: number) => ImposedHeating> {
  const perSecond = async (field: Float64Array) => {
    const coefficients = new Float64Array((grid.truncation + 1) * (grid.truncation + 2));
    await backend.spectral.analyze(grid, field, coefficients, signal);
    return coefficients.map((value) => value / SECONDS_PER_DAY);
  };
  const fields = heatingFields(grid, error);
  const steady = await perSecond(fields.steady);
  const diurnal = await perSecond(fields.diurnal);
  const eddyPerSecond = error.eddyGrowthPerDay / SECONDS_PER_DAY;
  return (startHours) => ({ steady, diurnal, eddyPerSecond, startSeconds: 3600 * startHours });
}

/**
 * The patterns that a `heatingError` imposes, as two-level states in K/day that are zero in the winds. Give the forecast
 * model's truncation to compare them with an estimated bias.
 */
export function heatingErrorPatterns(options: HeatingErrorOptions & { truncation?: number }) {
  const schema = heatingErrorSchema.extend({ truncation: truncationSchema.default(31) });
  const { truncation, ...error } = parseOptions("heatingErrorPatterns", schema, options);
  const asState = (theta: Float64Array): Float64Array => {
    const state = new Float64Array(5 * theta.length);
    state.set(theta, 4 * theta.length);
    return state;
  };
  const { steady, diurnal } = heatingFields(quadraticGrid(truncation), error);
  return { steady: asState(steady), diurnal: asState(diurnal) };
}
