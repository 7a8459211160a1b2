import type { Model } from "../core/components/model.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import { areaWeights } from "./spectral-grid.js";

/** For `size` values that are whole fields of a Gaussian grid: the share of the sphere at each. */
export function areasOfFields(grid: SpectralGrid, size: number): Float64Array {
  const areas = areaWeights(grid);
  return new Float64Array(size).map((_, at) => areas[at % areas.length]);
}

/** Those of a model's state, where it is known to lie on such a grid. */
export function areasOf({ sphericalFields, size }: Model): Float64Array | undefined {
  return sphericalFields && areasOfFields(sphericalFields.grid, size);
}
