import { z } from "zod";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import { FourierSums } from "../../core/harmonics/fourier.js";
import { addToDegrees, legendreRow, sumOverDegrees } from "../../core/harmonics/legendre.js";
import { GRAVITY } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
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

/** Straight from the table, so that no finer scale is aliased. Degrees that the table cannot hold are zero. */
function analyzeCells(cells: Float64Array, truncation: number): Float64Array {
  const coefficients = new Float64Array(spectrumLength(truncation));
  const fourier = new FourierSums(truncation, RELIEF_COLUMNS);
  const waves = new Float64Array(fourier.length);
  for (let row = 0; row < RELIEF_ROWS; row++) {
    const colatitude = (Math.PI * (row + 0.5)) / RELIEF_ROWS;
    fourier.analyze(cells, row, (edgeSine(row) - edgeSine(row + 1)) / 2, waves);
    const { values } = legendreRow(truncation, Math.cos(colatitude), Math.sin(colatitude));
    addToDegrees(truncation, values, waves, 1, coefficients);
  }
  for (let m = 0, index = 0; m <= truncation; m++) {
    // The first cell's centre lies half a cell east of longitude 0.
    const [cosine, sine] = [Math.cos, Math.sin].map((wave) => wave((Math.PI * m) / RELIEF_COLUMNS));
    for (let n = m; n <= truncation; n++, index += 2) {
      const [real, imaginary] = n < RELIEF_ROWS ? coefficients.subarray(index, index + 2) : [0, 0];
      coefficients[index] = cosine * real + sine * imaginary;
      coefficients[index + 1] = cosine * imaginary - sine * real;
    }
  }
  return coefficients;
}

/** A row at a time: the reference backend's tables would be too large at the highest truncations. */
function synthesize(coefficients: Float64Array, { truncation, latitudes, longitudes }: SpectralGrid): Float64Array {
  const field = new Float64Array(latitudes * longitudes);
  const fourier = new FourierSums(truncation, longitudes);
  const waves = new Float64Array(fourier.length);
  for (const [row, sine] of gaussianLatitudes(latitudes).sines.entries()) {
    sumOverDegrees(truncation, legendreRow(truncation, sine, Math.sqrt(1 - sine ** 2)).values, coefficients, waves);
    fourier.synthesize(waves, field, row);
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

/** A table of relief as a model on `grid` sees it. Keep its rounding: a stored run's truth is chaotic, and rests on it. */
export function surfaceOf(relief: Relief, grid: SpectralGrid, options: Required<EarthSurfaceOptions>): Surface {
  const { truncation } = grid;
  const coefficients = analyzeCells(relief.heightMetres, truncation);
  for (let m = 0, index = 0; m <= truncation; m++) {
    for (let n = m; n <= truncation; n++) {
      const damping = Math.exp(-options.smoothing * ((n * (n + 1)) / (truncation * (truncation + 1))) ** 2);
      for (let part = 0; part < 2; part++) coefficients[index++] *= GRAVITY * options.scale * damping;
    }
  }
  return {
    surfaceGeopotential: synthesize(coefficients, grid),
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
