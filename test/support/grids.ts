import { gaussianLatitudes } from "../../lib/core/gaussian-grid.js";
import type { SpectralGrid } from "../../lib/core/kernels/spectral.js";
import type { TwoLevelParameters } from "../../lib/core/kernels/two-level.js";

export const DAY_SECONDS = 86_400;

/** A function of cos φ, sin φ and the longitude in radians. */
export type Shape = (cosine: number, sine: number, longitude: number) => number;

export function gridOf(truncation: number, latitudes: number, longitudes: number): SpectralGrid {
  return { truncation, latitudes, longitudes };
}

/** One grid field for each shape. */
export function fieldsOf({ latitudes, longitudes }: SpectralGrid, shapes: Shape[]): Float64Array {
  const { sines } = gaussianLatitudes(latitudes);
  const fields = new Float64Array(shapes.length * latitudes * longitudes);
  let index = 0;
  for (const shape of shapes) {
    for (const sine of sines) {
      for (let column = 0; column < longitudes; column++) {
        fields[index++] = shape(Math.sqrt(1 - sine * sine), sine, (2 * Math.PI * column) / longitudes);
      }
    }
  }
  return fields;
}

/** Whitaker and Hamill's settings on any grid. */
export function modelOn(grid: SpectralGrid, stepsADay = 18, diffusionHours = 3): TwoLevelParameters {
  return {
    ...grid,
    stepSeconds: DAY_SECONDS / stepsADay,
    diffusionSeconds: 3600 * diffusionHours,
    dragSeconds: 4 * DAY_SECONDS,
    relaxationSeconds: 20 * DAY_SECONDS,
    staticStabilityKelvin: 10,
    equilibriumContrastKelvin: 80,
  };
}
