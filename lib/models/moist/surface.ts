import { z } from "zod";
import { dotOf } from "../../core/arithmetic.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import { GRAVITY } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { parseOptions } from "../../core/options.js";
import { earthRelief, RELIEF_COLUMNS, RELIEF_ROWS, type Relief } from "./relief.js";

export interface EarthSurfaceOptions {
  /** Heights of degree n are multiplied by exp(−smoothing × [n(n + 1) / T(T + 1)]²). 0 is the sharpest. Default 1. */
  smoothing?: number;
  /** Multiplies the heights, so 0 leaves flat continents. Default 1. */
  scale?: number;
}

/** "aquaplanet" is flat and all sea. */
export type OrographyOptions = "earth" | "aquaplanet" | EarthSurfaceOptions;

/** Fields on a model's grid. */
export interface Surface {
  /** In m²/s², truncated like the model's own fields. */
  readonly surfaceGeopotential: Float64Array;
  readonly landFraction: Float64Array;
}

const earthSchema = z.strictObject({
  smoothing: z.number().min(0).max(100).default(1),
  scale: z.number().min(0).max(2).default(1),
});

/** The sine of the latitude at the northern edge of a row of the table. */
const edgeSine = (row: number) => Math.cos((Math.PI * row) / RELIEF_ROWS);

/** For one order m: P(n, m) at the sine of a latitude, for n = m…highest, with ½∫P² dμ = 1. Each call overwrites the last. */
function legendreFunctions(m: number, highest: number): (sine: number) => Float64Array {
  const values = new Float64Array(highest - m + 1);
  const ratios = values.map((_, at) => Math.sqrt((at * (at + 2 * m)) / (4 * (at + m) ** 2 - 1)));
  let sectoral = 1;
  for (let order = 1; order <= m; order++) sectoral *= Math.sqrt(1 + 0.5 / order);
  return (sine) => {
    values[0] = sectoral * ((1 - sine) * (1 + sine)) ** (m / 2);
    for (let at = 1; at < values.length; at++)
      values[at] = (sine * values[at - 1] - (at > 1 ? ratios[at - 1] * values[at - 2] : 0)) / ratios[at];
    return values;
  };
}

/** cos mλ and sin mλ round a circle of columns, the first of which lies `shift` columns east of longitude 0. */
function wavesOf(m: number, columns: number, shift: number): Float64Array[] {
  const angles = new Float64Array(columns).map((_, at) => (2 * Math.PI * ((m * (at + shift)) % columns)) / columns);
  return [angles.map(Math.cos), angles.map(Math.sin)];
}

/**
 * The table's spherical harmonics up to the truncation, each degree times its `response`, summed on the grid. They come
 * straight from the table, so that no finer scale is aliased. Degrees that the table cannot hold are left out.
 */
function truncated(cells: Float64Array, grid: SpectralGrid, response: (degree: number) => number): Float64Array {
  const field = new Float64Array(grid.latitudes * grid.longitudes);
  const { sines } = gaussianLatitudes(grid.latitudes);
  const highest = Math.min(grid.truncation, RELIEF_ROWS - 1);
  for (let m = 0; m <= highest; m++) {
    const legendre = legendreFunctions(m, highest);
    const gridWaves = wavesOf(m, grid.longitudes, 0);
    for (const [phase, tableWave] of wavesOf(m, RELIEF_COLUMNS, 0.5).entries()) {
      const sums = new Float64Array(highest - m + 1);
      for (let row = 0; row < RELIEF_ROWS; row++) {
        const cellArea = (edgeSine(row) - edgeSine(row + 1)) / (2 * RELIEF_COLUMNS);
        const amplitude = (m === 0 ? 1 : 2) * cellArea * dotOf(tableWave, cells.subarray(row * RELIEF_COLUMNS));
        const values = legendre(edgeSine(row + 0.5));
        for (let at = 0; at < sums.length; at++) sums[at] += amplitude * values[at];
      }
      const coefficients = sums.map((sum, at) => sum * response(m + at));
      for (const [row, sine] of sines.entries()) {
        const amplitude = dotOf(coefficients, legendre(sine));
        for (let column = 0; column < grid.longitudes; column++)
          field[row * grid.longitudes + column] += amplitude * gridWaves[phase][column];
      }
    }
  }
  return field;
}

/** The mean over each grid box. A row's box has the area of its Gaussian weight, so the global mean is kept. */
function boxMeans(cells: Float64Array, { latitudes, longitudes }: SpectralGrid): Float64Array {
  const field = new Float64Array(latitudes * longitudes);
  const width = RELIEF_COLUMNS / longitudes;
  let north = 1;
  for (const [row, weight] of gaussianLatitudes(latitudes).weights.entries()) {
    const south = north - 2 * weight;
    for (let source = 0; source < RELIEF_ROWS; source++) {
      const share = (Math.min(north, edgeSine(source)) - Math.max(south, edgeSine(source + 1))) / (2 * weight);
      if (share <= 0) continue;
      for (let column = 0; column < longitudes; column++) {
        const [west, east] = [(column - 0.5) * width, (column + 0.5) * width];
        for (let cell = Math.floor(west); cell < east; cell++) {
          const overlap = (Math.min(east, cell + 1) - Math.max(west, cell)) / width;
          const value = cells[source * RELIEF_COLUMNS + ((cell + RELIEF_COLUMNS) % RELIEF_COLUMNS)];
          field[row * longitudes + column] += share * overlap * value;
        }
      }
    }
    north = south;
  }
  return field;
}

/** A table of relief as a model on `grid` sees it. */
export function surfaceOf(relief: Relief, grid: SpectralGrid, options: Required<EarthSurfaceOptions>): Surface {
  const { truncation } = grid;
  const damping = (n: number) => Math.exp(-options.smoothing * ((n * (n + 1)) / (truncation * (truncation + 1))) ** 2);
  return {
    surfaceGeopotential: truncated(relief.heightMetres, grid, (degree) => GRAVITY * options.scale * damping(degree)),
    // Rounding can take a sum of shares past 1.
    landFraction: boxMeans(relief.landFraction, grid).map((fraction) => Math.min(fraction, 1)),
  };
}

/** Checks the `orography` option and builds its fields. It needs no backend. `owner` starts the path of a fault. */
export function moistSurface(grid: SpectralGrid, options: unknown = "earth", owner = "moist.orography"): Surface {
  const name = typeof options === "string" ? parseOptions(owner, z.enum(["earth", "aquaplanet"]), options) : undefined;
  if (name !== "aquaplanet")
    return surfaceOf(earthRelief(), grid, parseOptions(owner, earthSchema, name ? {} : options));
  const points = grid.latitudes * grid.longitudes;
  return { surfaceGeopotential: new Float64Array(points), landFraction: new Float64Array(points) };
}
