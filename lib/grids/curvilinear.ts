import type { CurvilinearGrid } from "../core/state/fields.js";
import { CellIndex, type Mesh } from "./cell-index.js";
import { closuresOf, MOST_CAPS } from "./closures.js";
import { EDGE_RADIANS, InverseBilinear, RADIANS_PER_DEGREE } from "./inverse-bilinear.js";
import { rectilinearLocator } from "./rectilinear.js";
import { type Locator, roundingDegrees } from "./stencil.js";

/** A miss this small is rounding, and no other cell can do better. */
const INSIDE_RADIANS = 1e-14;

/** Bilinear in each cell's own coordinates. The sides of a cell are great circles. */
export function curvilinearLocator(grid: CurvilinearGrid): Locator {
  return separableLocator(grid) ?? cellLocator(grid);
}

/** A rectilinear grid stored as two-dimensional coordinates gives the same numbers as it would otherwise. */
function separableLocator({ rows, columns, latitudes, longitudes }: CurvilinearGrid): Locator | undefined {
  const byRow = (values: Float64Array): boolean => values.every((value, at) => value === values[at - (at % columns)]);
  const byColumn = (values: Float64Array): boolean => values.every((value, at) => value === values[at % columns]);
  const down = (values: Float64Array) => Float64Array.from({ length: rows }, (_, row) => values[row * columns]);
  if (byRow(latitudes) && byColumn(longitudes)) {
    return rectilinearLocator(down(latitudes), longitudes.slice(0, columns), { latitude: columns, longitude: 1 });
  }
  if (byColumn(latitudes) && byRow(longitudes)) {
    return rectilinearLocator(latitudes.slice(0, columns), down(longitudes), { latitude: 1, longitude: columns });
  }
  return undefined;
}

function cellLocator(grid: CurvilinearGrid): Locator {
  const { rows, columns } = grid;
  if (rows < 2 || columns < 2) return () => false;
  const vectors = unitVectors(grid);
  const mesh: Mesh = { rows, columns, pointAt: (row, column) => row * columns + column };
  const { meshes, rings } = closuresOf(mesh, vectors);
  const indexes = [mesh, ...meshes].map((sheet) => new CellIndex(sheet, vectors));
  const rounding = Math.max(roundingDegrees(grid.latitudes), roundingDegrees(grid.longitudes));
  const inverse = new InverseBilinear(vectors, rounding * RADIANS_PER_DEGREE);
  const best = { miss: 0, s: 0.5, t: 0.5, corners: new Int32Array(4) };

  const consider = (corners: Int32Array): boolean => {
    const miss = inverse.solve(corners);
    if (!(miss < best.miss)) return false;
    best.miss = miss;
    best.s = inverse.s;
    best.t = inverse.t;
    best.corners.set(corners);
    return miss <= INSIDE_RADIANS;
  };

  return (latitude, longitude, stencil) => {
    inverse.aimAt(latitude, longitude);
    best.miss = EDGE_RADIANS;
    for (const index of indexes) if (index.search(inverse.target, consider)) break;
    if (best.miss === EDGE_RADIANS) return false;
    for (let corner = 0; corner < 4; corner++) {
      const weight = (corner & 1 ? best.s : 1 - best.s) * (corner & 2 ? best.t : 1 - best.t);
      const point = best.corners[corner];
      if (point < rows * columns) {
        stencil.add(point, weight);
      } else {
        const ring = rings[point - rows * columns];
        for (const member of ring) stencil.add(member, weight / ring.length);
      }
    }
    return true;
  };
}

function unitVectors({ latitudes, longitudes }: CurvilinearGrid): Float64Array {
  const vectors = new Float64Array(3 * (latitudes.length + MOST_CAPS));
  for (let point = 0; point < latitudes.length; point++) {
    const latitude = latitudes[point] * RADIANS_PER_DEGREE;
    const longitude = longitudes[point] * RADIANS_PER_DEGREE;
    const cosine = Math.cos(latitude);
    vectors[3 * point] = cosine * Math.cos(longitude);
    vectors[3 * point + 1] = cosine * Math.sin(longitude);
    vectors[3 * point + 2] = Math.sin(latitude);
  }
  return vectors;
}
