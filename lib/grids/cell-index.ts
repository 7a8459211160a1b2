import { EDGE_RADIANS } from "./inverse-bilinear.js";

/** A sheet of quadrilateral cells between rows × columns nodes. */
export interface Mesh {
  readonly rows: number;
  readonly columns: number;
  /** The grid point at a node. */
  pointAt(row: number, column: number): number;
}

const CELLS_PER_LEAF = 16;
/** The least x, y and z, then the greatest. */
const BOX = 6;
/** Covers the rounding of a box to single precision. */
const STORAGE_MARGIN = 2e-7;

/** Returns true to end a search. */
type Accept = (corners: Int32Array) => boolean;

/**
 * A tree of boxes in space. Cells that are close in the mesh are close in space, so blocks of cells are halved by index
 * and nothing is sorted. The halves of block n are 2n and 2n + 1, and a block's cells run from `top` to before `bottom`
 * and from `left` to before `right`.
 */
export class CellIndex {
  private readonly boxes: Float32Array;
  private readonly corners = new Int32Array(4);
  private readonly bounds = new Float64Array(BOX);

  constructor(
    private readonly mesh: Mesh,
    private readonly vectors: Float64Array,
  ) {
    this.boxes = new Float32Array(BOX * 2 ** (depthOf(mesh.rows - 1, mesh.columns - 1) + 1));
    this.build(1, 0, mesh.rows - 1, 0, mesh.columns - 1);
  }

  /** Offers `accept` the corners of each cell that may hold the unit vector. */
  search(target: Float64Array, accept: Accept): boolean {
    const { boxes, mesh } = this;
    const x = target[0];
    const y = target[1];
    const z = target[2];
    const visit = (block: number, top: number, bottom: number, left: number, right: number): boolean => {
      const at = BOX * block;
      if (x < boxes[at] || y < boxes[at + 1] || z < boxes[at + 2]) return false;
      if (x > boxes[at + 3] || y > boxes[at + 4] || z > boxes[at + 5]) return false;
      if ((bottom - top) * (right - left) <= CELLS_PER_LEAF) return this.offer(accept, top, bottom, left, right);
      if (bottom - top > right - left) {
        const row = (top + bottom) >> 1;
        return visit(2 * block, top, row, left, right) || visit(2 * block + 1, row, bottom, left, right);
      }
      const column = (left + right) >> 1;
      return visit(2 * block, top, bottom, left, column) || visit(2 * block + 1, top, bottom, column, right);
    };
    return visit(1, 0, mesh.rows - 1, 0, mesh.columns - 1);
  }

  private offer(accept: Accept, top: number, bottom: number, left: number, right: number): boolean {
    const { mesh, corners } = this;
    for (let row = top; row < bottom; row++) {
      corners[1] = mesh.pointAt(row, left);
      corners[3] = mesh.pointAt(row + 1, left);
      for (let column = left; column < right; column++) {
        corners[0] = corners[1];
        corners[2] = corners[3];
        corners[1] = mesh.pointAt(row, column + 1);
        corners[3] = mesh.pointAt(row + 1, column + 1);
        if (accept(corners)) return true;
      }
    }
    return false;
  }

  private build(block: number, top: number, bottom: number, left: number, right: number): void {
    if ((bottom - top) * (right - left) <= CELLS_PER_LEAF) {
      this.boxes.set(this.leafBox(top, bottom, left, right), BOX * block);
      return;
    }
    const byRows = bottom - top > right - left;
    const row = (top + bottom) >> 1;
    const column = (left + right) >> 1;
    this.build(2 * block, top, byRows ? row : bottom, left, byRows ? right : column);
    this.build(2 * block + 1, byRows ? row : top, bottom, byRows ? left : column, right);
    const { boxes } = this;
    for (let side = 0; side < BOX; side++) {
      const one = boxes[BOX * 2 * block + side];
      const other = boxes[BOX * (2 * block + 1) + side];
      boxes[BOX * block + side] = side < 3 ? Math.min(one, other) : Math.max(one, other);
    }
  }

  private leafBox(top: number, bottom: number, left: number, right: number): Float64Array {
    const box = this.bounds.fill(Number.POSITIVE_INFINITY, 0, 3).fill(Number.NEGATIVE_INFINITY, 3);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const at = 3 * this.mesh.pointAt(row, column);
        for (let axis = 0; axis < 3; axis++) {
          const value = this.vectors[at + axis];
          if (value < box[axis]) box[axis] = value;
          if (value > box[axis + 3]) box[axis + 3] = value;
        }
      }
    }
    // The sphere bulges beyond a blend of unit vectors by less than half the square of the distance between them.
    const bulge = ((box[3] - box[0]) ** 2 + (box[4] - box[1]) ** 2 + (box[5] - box[2]) ** 2) / 2;
    for (let side = 0; side < BOX; side++) box[side] += (side < 3 ? -1 : 1) * (bulge + EDGE_RADIANS + STORAGE_MARGIN);
    return box;
  }
}

/** How many halvings the deepest leaf takes. */
function depthOf(rows: number, columns: number): number {
  if (rows * columns <= CELLS_PER_LEAF) return 0;
  const [long, short] = rows > columns ? [rows, columns] : [columns, rows];
  const larger = depthOf(Math.ceil(long / 2), short);
  return 1 + (long % 2 === 0 ? larger : Math.max(larger, depthOf(long >> 1, short)));
}
