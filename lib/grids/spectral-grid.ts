import { z } from "zod";
import { gaussianLatitudes } from "../core/gaussian-grid.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import type { Locations } from "../core/locations.js";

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

/** Grid points row by row, from the north and from longitude 0. */
export function gridLocations({ latitudes, longitudes }: SpectralGrid): Locations {
  const { degrees } = gaussianLatitudes(latitudes);
  const count = latitudes * longitudes;
  const coordinates = new Float64Array(2 * count);
  for (let point = 0; point < count; point++) {
    coordinates[2 * point] = degrees[Math.floor(point / longitudes)];
    coordinates[2 * point + 1] = (360 * (point % longitudes)) / longitudes;
  }
  return { geometry: { kind: "sphere" }, count, coordinates };
}

/** Each grid point's share of the sphere's area. */
export function areaWeights({ latitudes, longitudes }: SpectralGrid): Float64Array {
  const { weights } = gaussianLatitudes(latitudes);
  return Float64Array.from(
    { length: latitudes * longitudes },
    (_, point) => weights[Math.floor(point / longitudes)] / longitudes,
  );
}
