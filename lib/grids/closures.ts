import type { Mesh } from "./cell-index.js";
import { EDGE_RADIANS } from "./inverse-bilinear.js";
import { WIDEST_CAP_SPACINGS, WIDEST_SEAM_SPACINGS } from "./stencil.js";

/** Room for a point at the centre of each side of a grid. */
export const MOST_CAPS = 4;

/** The cells that a global curvilinear grid implies but does not list. */
export interface Closures {
  readonly meshes: Mesh[];
  /** Point `rows × columns + i` is the centre of `rings[i]`, and stands for the mean of those points. */
  readonly rings: number[][];
}

/** Joins seams, caps and folds along either dimension. Writes the centres of caps after the grid's own `vectors`. */
export function closuresOf(grid: Mesh, vectors: Float64Array): Closures {
  const closures: Closures = { meshes: [], rings: [] };
  const transposed: Mesh = { rows: grid.columns, columns: grid.rows, pointAt: (row, at) => grid.pointAt(at, row) };
  for (const mesh of [grid, transposed]) {
    const { rows, columns } = mesh;
    const column = (at: number): number[] => Array.from({ length: rows }, (_, row) => mesh.pointAt(row, at));
    const row = (at: number): number[] => Array.from({ length: columns }, (_, place) => mesh.pointAt(at, place));
    if (columns < 4) continue;
    const [first, last] = [column(0), column(columns - 1)];
    const spacings = [distances(vectors, first, column(1)), distances(vectors, last, column(columns - 2))];
    const gaps = distances(vectors, first, last);
    if (!gaps.every((gap, at) => isWithin(gap, WIDEST_SEAM_SPACINGS, spacings[0][at], spacings[1][at]))) continue;
    closures.meshes.push(strip(last, first));
    closeEnd(row(0), row(1), rows * columns, vectors, closures);
    closeEnd(row(rows - 1), row(rows - 2), rows * columns, vectors, closures);
  }
  return closures;
}

/** The end row of a grid that wraps may ring a pole, or be folded on itself as on a tripolar ocean grid. */
function closeEnd(end: number[], inner: number[], points: number, vectors: Float64Array, closures: Closures): void {
  const spacings = distances(vectors, end, inner);
  const spans = (others: number[], limit: number): boolean =>
    distances(vectors, end, others).every((gap, at) => isWithin(gap, limit, spacings[at]));
  const ring = withoutRepeats(end, vectors);
  const centre = points + closures.rings.length;
  const sum = [0, 1, 2].map((axis) => ring.reduce((total, point) => total + vectors[3 * point + axis], 0));
  vectors.set(
    sum.map((component) => component / Math.hypot(...sum)),
    3 * centre,
  );
  const mirrored = end.slice().reverse();
  if (spans(Array(end.length).fill(centre), WIDEST_CAP_SPACINGS)) {
    closures.rings.push(ring);
    closures.meshes.push(strip([...ring, ring[0]], Array(ring.length + 1).fill(centre)));
  } else if (spans(mirrored, WIDEST_SEAM_SPACINGS)) {
    closures.meshes.push(strip(end, mirrored));
  }
}

/** Drops the columns at the end of a ring that go over its start again. */
function withoutRepeats(ring: number[], vectors: Float64Array): number[] {
  const gaps = distances(vectors, ring, Array(ring.length).fill(ring[0]));
  const repeat = gaps.findIndex((gap, at) => at > 0 && gap <= EDGE_RADIANS);
  return repeat < 0 ? ring : ring.slice(0, repeat);
}

function isWithin(gap: number, limit: number, ...spacings: number[]): boolean {
  return gap <= limit * Math.max(...spacings) + EDGE_RADIANS;
}

function strip(one: readonly number[], other: readonly number[]): Mesh {
  return { rows: 2, columns: one.length, pointAt: (row, column) => (row === 0 ? one : other)[column] };
}

function distances(vectors: Float64Array, from: readonly number[], to: readonly number[]): number[] {
  return from.map((point, at) =>
    Math.hypot(...[0, 1, 2].map((axis) => vectors[3 * point + axis] - vectors[3 * to[at] + axis])),
  );
}
