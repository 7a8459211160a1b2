/** What the figures of several entries have in common. */

import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { Chart, ColorScale, GridChart, Series } from "../../diagnostics/chart.js";
import { meanOverSeeds } from "./verdict.js";

export const OVER_SEEDS = "Means over the seeds, with 95% intervals.";

/** The mean over seeds at each x, with its interval as a band. */
export function seriesOverSeeds(label: string, x: readonly number[], samples: readonly (readonly number[])[]): Series {
  const estimates = samples.map(meanOverSeeds);
  const end = (side: 0 | 1) => estimates.map(({ value, interval }) => interval?.[side] ?? value);
  return { label, x, y: estimates.map(({ value }) => value), band: { low: end(0), high: end(1) } };
}

/** For an axis of categories: a point with an error bar for each, or one with none. */
export function pointsOverSeeds(label: string, samples: readonly (readonly number[])[]): Series {
  return { ...seriesOverSeeds(label, [...samples.keys()], samples), points: "only" };
}
export const pointsOf = (label: string, y: readonly number[]): Series => ({
  label,
  x: [...y.keys()],
  y,
  points: "only",
});

/** In degrees. */
export const latitudesOf = ({ latitudes }: SpectralGrid): number[] => [...gaussianLatitudes(latitudes).degrees];
export const longitudesOf = ({ longitudes }: SpectralGrid): number[] =>
  Array.from({ length: longitudes }, (_, column) => (360 * column) / longitudes);

export function gridMap(grid: SpectralGrid, title: string, values: readonly number[], color: ColorScale): Chart {
  return { kind: "map", title, latitudes: latitudesOf(grid), longitudes: longitudesOf(grid), values, color };
}

/** The axes of a section by latitude and σ. */
export const sigmaAxes = (latitudes: readonly number[], sigma: readonly number[]): Pick<GridChart, "x" | "y"> => ({
  x: { label: "Latitude (°N)", values: latitudes },
  y: { label: "σ", values: sigma, domain: [sigma[0], sigma[sigma.length - 1]] },
});

/** The mean of each row of each field. */
export function zonalMeans({ longitudes }: SpectralGrid, fields: ArrayLike<number>): number[] {
  const means = new Array<number>(fields.length / longitudes).fill(0);
  for (let at = 0; at < fields.length; at++) means[Math.floor(at / longitudes)] += fields[at] / longitudes;
  return means;
}
