/** The points of a horizontal grid that make up one interpolated value. No weight is zero. Reused between calls. */
export class Stencil {
  readonly points: number[] = [];
  readonly weights: number[] = [];
  count = 0;

  clear(): void {
    this.count = 0;
  }

  add(point: number, weight: number): void {
    if (weight === 0) return;
    this.points[this.count] = point;
    this.weights[this.count++] = weight;
  }
}

/** Adds the weights of a position, in degrees, to an empty stencil. False if it is outside the grid. */
export type Locator = (latitude: number, longitude: number, stencil: Stencil) => boolean;

/** Covers the rounding of a longitude near 360 to single precision. About 3 m. */
export const SINGLE_PRECISION_DEGREES = 3e-5;
const DOUBLE_PRECISION_DEGREES = 1e-11;

/** A ring of points closes round a pole if it is no farther from it than this many row spacings. */
export const WIDEST_CAP_SPACINGS = 1.01;
/** A grid wraps if its ends are no farther apart than this many spacings. One missing column would make it 2. */
export const WIDEST_SEAM_SPACINGS = 1.5;

/**
 * How close to a grid line an observation counts as on it. Without this, a station at 10.1° would take a little weight
 * from the cell beyond a line stored as the float 10.1000004, and be lost if that cell is masked.
 */
export function roundingDegrees(coordinates: Float64Array): number {
  let rounded = false;
  for (const degrees of coordinates) {
    if (Math.fround(degrees) !== degrees) return DOUBLE_PRECISION_DEGREES;
    rounded ||= !Number.isInteger(degrees * 256);
  }
  return rounded ? SINGLE_PRECISION_DEGREES : DOUBLE_PRECISION_DEGREES;
}
