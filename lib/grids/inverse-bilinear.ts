export const RADIANS_PER_DEGREE = Math.PI / 180;

const MOST_ITERATIONS = 20;
/** A few roundings of a unit vector's components. */
const CONVERGED_RADIANS = 1e-15;

/**
 * Finds where in a cell a target lies: the (s, t) at which the bilinear blend of the corners' unit vectors points at
 * it. Corners are seen in the plane tangent at the target, so poles and seams are places like any other.
 */
export class InverseBilinear {
  /** The target's unit vector. */
  readonly target = new Float64Array(3);
  /** From corner 0 towards corner 1, and from corner 0 towards corner 2. Both lie in [0, 1]. */
  s = 0;
  t = 0;
  private readonly east = new Float64Array(3);
  private readonly north = new Float64Array(3);
  private readonly x = new Float64Array(4);
  private readonly y = new Float64Array(4);

  constructor(
    private readonly vectors: Float64Array,
    private readonly snapRadians: number,
  ) {}

  aimAt(latitude: number, longitude: number): void {
    const { target, east, north } = this;
    const sine = Math.sin(latitude * RADIANS_PER_DEGREE);
    const cosine = Math.cos(latitude * RADIANS_PER_DEGREE);
    east[0] = -Math.sin(longitude * RADIANS_PER_DEGREE);
    east[1] = Math.cos(longitude * RADIANS_PER_DEGREE);
    target[0] = cosine * east[1];
    target[1] = -cosine * east[0];
    target[2] = sine;
    north[0] = -sine * east[1];
    north[1] = sine * east[0];
    north[2] = cosine;
  }

  /** Sets `s` and `t`, and returns the angle by which they miss the target: about 0 inside the cell. */
  solve(corners: Int32Array): number {
    return this.project(corners) ? this.invert() : Number.POSITIVE_INFINITY;
  }

  private invert(): number {
    const { x, y } = this;
    const xs = x[1] - x[0];
    const ys = y[1] - y[0];
    const xt = x[2] - x[0];
    const yt = y[2] - y[0];
    const xst = x[3] - x[2] - xs;
    const yst = y[3] - y[2] - ys;
    let s = 0.5;
    let t = 0.5;
    // Newton's method. The test comes first, since the Jacobian vanishes where a cell's side shrinks to a pole.
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const dx = x[0] + s * xs + t * (xt + s * xst);
      const dy = y[0] + s * ys + t * (yt + s * yst);
      const determinant = (xs + t * xst) * (yt + s * yst) - (xt + s * xst) * (ys + t * yst);
      if (length(dx, dy) <= CONVERGED_RADIANS || determinant === 0) break;
      const step = (dx * (yt + s * yst) - dy * (xt + s * xst)) / determinant;
      t -= (dy * (xs + t * xst) - dx * (ys + t * yst)) / determinant;
      s -= step;
    }
    s = Math.min(1, Math.max(0, s));
    t = Math.min(1, Math.max(0, t));
    this.s = this.snapped(s, length(xs + t * xst, ys + t * yst));
    this.t = this.snapped(t, length(xt + s * xst, yt + s * yst));
    return length(x[0] + s * xs + t * (xt + s * xst), y[0] + s * ys + t * (yt + s * yst));
  }

  /** False if the cell faces away from the target, or its corners all lie well to one side of it. */
  private project(corners: Int32Array): boolean {
    const { vectors, target, east, north, x, y } = this;
    for (let corner = 0; corner < 4; corner++) {
      const at = 3 * corners[corner];
      x[corner] = vectors[at] * east[0] + vectors[at + 1] * east[1];
    }
    if (!straddlesZero(x)) return false;
    let facing = 0;
    for (let corner = 0; corner < 4; corner++) {
      const at = 3 * corners[corner];
      facing += vectors[at] * target[0] + vectors[at + 1] * target[1] + vectors[at + 2] * target[2];
      y[corner] = vectors[at] * north[0] + vectors[at + 1] * north[1] + vectors[at + 2] * north[2];
    }
    return facing > 0 && straddlesZero(y);
  }

  private snapped(fraction: number, widthRadians: number): number {
    const nearest = Math.round(fraction);
    const gap = Math.abs(fraction - nearest);
    return gap * widthRadians <= this.snapRadians && gap < 0.01 ? nearest : fraction;
  }
}

/** How far outside the grid a target may be, through the rounding of coordinates to single precision. */
export const EDGE_RADIANS = 6e-7;

function straddlesZero(four: Float64Array): boolean {
  return (
    Math.min(four[0], four[1], four[2], four[3]) <= EDGE_RADIANS &&
    Math.max(four[0], four[1], four[2], four[3]) >= -EDGE_RADIANS
  );
}

function length(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}
