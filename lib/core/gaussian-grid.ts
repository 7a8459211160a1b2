import { refuse } from "./errors.js";

/** The rows of a Gaussian grid, from north to south. The weights are fractions of the sphere's area: they sum to 1. */
export interface GaussianLatitudes {
  readonly degrees: Float64Array;
  readonly sines: Float64Array;
  readonly weights: Float64Array;
}

/** The roots of the Legendre polynomial of degree `count` and their quadrature weights, exactly symmetric. */
export function gaussianLatitudes(count: number): GaussianLatitudes {
  if (!Number.isInteger(count) || count < 1) refuse(`the number of latitudes must be a positive integer, not ${count}`);
  const degrees = new Float64Array(count);
  const sines = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let north = 0; north < count / 2; north++) {
    const south = count - 1 - north;
    const sine = north === south ? 0 : legendreRoot(count, north);
    const latitude = (Math.asin(sine) * 180) / Math.PI;
    sines[south] = -sine;
    sines[north] = sine;
    degrees[south] = -latitude;
    degrees[north] = latitude;
    weights[north] = weights[south] = 1 / ((1 - sine) * (1 + sine) * legendre(count, sine).slope ** 2);
  }
  return { degrees, sines, weights };
}

/** The first guess is good to three digits and each Newton step doubles them. */
const NEWTON_STEPS = 6;

function legendreRoot(degree: number, index: number): number {
  let root = Math.cos((Math.PI * (index + 0.75)) / (degree + 0.5));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { value, slope } = legendre(degree, root);
    root -= value / slope;
  }
  return root;
}

function legendre(degree: number, x: number): { value: number; slope: number } {
  let previous = 1;
  let value = x;
  for (let n = 2; n <= degree; n++) {
    const next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
    previous = value;
    value = next;
  }
  return { value, slope: (degree * (previous - x * value)) / ((1 - x) * (1 + x)) };
}
