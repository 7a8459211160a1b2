import { z } from "zod";
import { gaussianLatitudes } from "../core/gaussian-grid.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import type { Locations } from "../core/locations.js";
import type { RectilinearGrid } from "../core/state/fields.js";
import { gridLocations as fieldLocations } from "./grid-locations.js";

export const truncationSchema = z.int().min(5).max(341);

export function hasOnlySmallFactors(count: number): boolean {
  let rest = count;
  for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
  return rest === 1;
}

/** The smallest grid on which products of two fields do not alias: 3T + 1 longitudes or more, and half as many latitudes. */
export function quadraticGrid(truncation: number): SpectralGrid {
  let longitudes = 4 * Math.ceil((3 * truncation + 1) / 4);
  while (!hasOnlySmallFactors(longitudes)) longitudes += 4;
  return { truncation, latitudes: longitudes / 2, longitudes };
}

/** Rows from the north, and columns from longitude 0. */
export function gaussianGrid({ truncation, latitudes, longitudes }: SpectralGrid): RectilinearGrid {
  const east = new Float64Array(longitudes).map((_, column) => (360 * column) / longitudes);
  return { kind: "rectilinear", latitudes: gaussianLatitudes(latitudes).degrees, longitudes: east, truncation };
}

/** Its points, row by row. */
export function gridLocations(grid: SpectralGrid): Locations {
  const size = grid.latitudes * grid.longitudes;
  return fieldLocations([{ name: "any field", grid: gaussianGrid(grid), offset: 0, size }], { vertical: false });
}

/** Each grid point's share of the sphere's area. */
export function areaWeights({ latitudes, longitudes }: SpectralGrid): Float64Array {
  const { weights } = gaussianLatitudes(latitudes);
  return Float64Array.from(
    { length: latitudes * longitudes },
    (_, point) => weights[Math.floor(point / longitudes)] / longitudes,
  );
}
