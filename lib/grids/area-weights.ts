import { sumOf } from "../core/arithmetic.js";
import type { Model } from "../core/components/model.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import type { RectilinearGrid } from "../core/state/fields.js";
import { areaWeights } from "./spectral-grid.js";

/** The width of each cell, whose edges are midway between the nodes, as measured between the edges' `place`s. */
function cellWidths(nodes: Float64Array, place: (degrees: number) => number): Float64Array {
  const edge = (at: number, side: number) => (nodes[at] + (nodes[at + side] ?? 2 * nodes[at] - nodes[at - side])) / 2;
  return nodes.map((_, at) => (nodes.length === 1 ? 1 : Math.abs(place(edge(at, 1)) - place(edge(at, -1)))));
}

/** Each point's share of the grid's area. */
export function gridAreas({ latitudes, longitudes, truncation }: RectilinearGrid): Float64Array {
  if (truncation) return areaWeights({ truncation, latitudes: latitudes.length, longitudes: longitudes.length });
  const rows = cellWidths(latitudes, (degrees) => Math.sin((Math.max(-90, Math.min(90, degrees)) * Math.PI) / 180));
  const columns = cellWidths(longitudes, (degrees) => degrees);
  const total = sumOf(rows) * sumOf(columns);
  const areas = new Float64Array(rows.length * columns.length);
  return areas.map((_, at) => (rows[Math.floor(at / columns.length)] * columns[at % columns.length]) / total);
}

/** For `size` values that are whole fields of a Gaussian grid: the share of the sphere at each. */
export function areasOfFields(grid: SpectralGrid, size: number): Float64Array {
  return weightedAreas(grid, new Array(Math.ceil(size / (grid.latitudes * grid.longitudes))).fill(1));
}

/** For a norm of whole fields: each one's factor, times the share of the sphere at each point. */
export function weightedAreas(grid: SpectralGrid, factors: readonly number[]): Float64Array {
  const areas = areaWeights(grid);
  const weights = new Float64Array(factors.length * areas.length);
  for (let at = 0; at < weights.length; at++)
    weights[at] = factors[Math.floor(at / areas.length)] * areas[at % areas.length];
  return weights;
}

/** Those of a model's state, where it is known to lie on such a grid. */
export function areasOf({ sphericalFields, size }: Model): Float64Array | undefined {
  return sphericalFields && areasOfFields(sphericalFields.grid, size);
}
