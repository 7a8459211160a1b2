import { EnsdaError, refuse } from "../../core/errors.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import { FourierSums } from "../../core/harmonics/fourier.js";
import { addToDegrees, type LegendreRow, legendreRow, sumOverDegrees } from "../../core/harmonics/legendre.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";

const LARGEST_TABLE_BYTES = 2 ** 31;
const CACHED_SPHERES = 4;

interface Row extends LegendreRow {
  readonly sine: number;
  readonly cosine: number;
  readonly weight: number;
}

/** Spherical-harmonic transforms of one field on the unit sphere, a latitude row at a time. */
export class Sphere {
  readonly truncation: number;
  readonly longitudes: number;
  readonly points: number;
  /** Doubles in one set of coefficients. */
  readonly spectrumLength: number;
  /** −n(n + 1), the eigenvalue of ∇², for each of those doubles. */
  readonly laplacian: Float64Array;
  readonly rows: readonly Row[];
  private readonly fourier: FourierSums;
  private readonly waves: Float64Array;
  private readonly otherWaves: Float64Array;
  private readonly streamfunction: Float64Array;
  private readonly potential: Float64Array;

  constructor({ truncation, latitudes, longitudes }: SpectralGrid) {
    this.truncation = truncation;
    this.longitudes = longitudes;
    this.points = latitudes * longitudes;
    this.spectrumLength = spectrumLength(truncation);
    this.laplacian = new Float64Array(this.spectrumLength);
    for (let m = 0, index = 0; m <= truncation; m++) {
      for (let n = m; n <= truncation; n++, index += 2) this.laplacian.fill(-n * (n + 1), index, index + 2);
    }
    const { sines, weights } = gaussianLatitudes(latitudes);
    this.rows = Array.from(sines, (sine, row) => {
      const cosine = Math.sqrt((1 - sine) * (1 + sine));
      return { sine, cosine, weight: weights[row], ...legendreRow(truncation, sine, cosine) };
    });
    this.fourier = new FourierSums(truncation, longitudes);
    this.waves = new Float64Array(this.fourier.length);
    this.otherWaves = new Float64Array(this.fourier.length);
    this.streamfunction = new Float64Array(this.spectrumLength);
    this.potential = new Float64Array(this.spectrumLength);
  }

  /** A field that depends on latitude alone. */
  zonalField(valueAt: (row: Row) => number): Float64Array {
    return new Float64Array(this.points).map((_, point) => valueAt(this.rows[Math.floor(point / this.longitudes)]));
  }

  synthesize(coefficients: Float64Array, field: Float64Array = new Float64Array(this.points)): Float64Array {
    this.rows.forEach(({ values }, row) => {
      sumOverDegrees(this.truncation, values, coefficients, this.waves);
      this.fourier.synthesize(this.waves, field, row);
    });
    return field;
  }

  analyze(field: Float64Array, coefficients: Float64Array = new Float64Array(this.spectrumLength)): Float64Array {
    coefficients.fill(0);
    this.rows.forEach(({ values, weight }, row) => {
      this.fourier.analyze(field, row, weight, this.waves);
      addToDegrees(this.truncation, values, this.waves, 1, coefficients);
    });
    return coefficients;
  }

  /** With ∇²ψ = ζ and ∇²χ = δ: u = ∂χ/∂λ / cos φ − ∂ψ/∂φ and v = ∂ψ/∂λ / cos φ + ∂χ/∂φ. */
  synthesizeWinds(vorticity: Float64Array, divergence: Float64Array, u: Float64Array, v: Float64Array): void {
    this.invertLaplacian(vorticity, this.streamfunction);
    this.invertLaplacian(divergence, this.potential);
    this.synthesizeDerivatives(this.potential, -1, this.streamfunction, u);
    this.synthesizeDerivatives(this.streamfunction, 1, this.potential, v);
  }

  /** By parts, ζ(n, m) = Σ weight × (im vₘ P / cos φ + uₘ dP/dφ) and δ(n, m) = Σ weight × (im uₘ P / cos φ − vₘ dP/dφ). */
  analyzeWinds(u: Float64Array, v: Float64Array, vorticity: Float64Array, divergence: Float64Array): void {
    const { truncation, waves: uWaves, otherWaves: vWaves } = this;
    vorticity.fill(0);
    divergence.fill(0);
    this.rows.forEach(({ values, slopes, cosine, weight }, row) => {
      this.fourier.analyze(u, row, weight, uWaves);
      this.fourier.analyze(v, row, weight, vWaves);
      addToDegrees(truncation, slopes, uWaves, 1, vorticity);
      addToDegrees(truncation, slopes, vWaves, -1, divergence);
      differentiateEastward(uWaves, cosine);
      differentiateEastward(vWaves, cosine);
      addToDegrees(truncation, values, vWaves, 1, vorticity);
      addToDegrees(truncation, values, uWaves, 1, divergence);
    });
  }

  /** The solution has no global mean. */
  invertLaplacian(source: Float64Array, solution: Float64Array): void {
    solution.fill(0, 0, 2);
    for (let index = 2; index < solution.length; index++) solution[index] = source[index] / this.laplacian[index];
  }

  /** field = ∂(eastward)/∂λ / cos φ + sign × ∂(northward)/∂φ. */
  private synthesizeDerivatives(eastward: Float64Array, sign: number, northward: Float64Array, field: Float64Array) {
    const { truncation, waves, otherWaves } = this;
    this.rows.forEach(({ values, slopes, cosine }, row) => {
      sumOverDegrees(truncation, values, eastward, waves);
      differentiateEastward(waves, cosine);
      sumOverDegrees(truncation, slopes, northward, otherWaves);
      for (let index = 0; index < 2 * (truncation + 1); index++) waves[index] += sign * otherWaves[index];
      this.fourier.synthesize(waves, field, row);
    });
  }
}

/** Multiplies each wave by im / cos φ. */
function differentiateEastward(waves: Float64Array, cosine: number): void {
  for (let m = 0; 2 * m < waves.length; m++) {
    const real = waves[2 * m];
    waves[2 * m] = (-m / cosine) * waves[2 * m + 1];
    waves[2 * m + 1] = (m / cosine) * real;
  }
}

export function checkGrid(name: string, grid: SpectralGrid): void {
  check.object(name, grid);
  const { truncation, latitudes, longitudes } = grid;
  check.integer(`${name}.truncation`, truncation, 1);
  check.integer(`${name}.latitudes`, latitudes, truncation + 1);
  check.integer(`${name}.longitudes`, longitudes, 2 * truncation + 1);
  if (latitudes % 2 !== 0) refuse(`${name}.latitudes must be even, not ${latitudes}`);
  let rest = longitudes;
  for (const prime of [2, 3, 5]) while (rest % prime === 0) rest /= prime;
  if (longitudes % 4 !== 0 || rest !== 1) {
    refuse(`${name}.longitudes must be a multiple of 4 with no prime factor above 5, not ${longitudes}`);
  }
  if (latitudes * spectrumLength(truncation) * Float64Array.BYTES_PER_ELEMENT > LARGEST_TABLE_BYTES) {
    throw new EnsdaError(
      "ENSDA_TOO_LARGE",
      `T${truncation} on ${latitudes} rows is too large for the reference backend`,
    );
  }
}

const spheres = new Map<string, Sphere>();

/** The transforms of a checked grid. The tables of the last few grids are kept. */
export function sphereOf(grid: SpectralGrid): Sphere {
  const key = `${grid.truncation} ${grid.latitudes} ${grid.longitudes}`;
  const sphere = spheres.get(key) ?? new Sphere(grid);
  spheres.delete(key);
  spheres.set(key, sphere);
  if (spheres.size > CACHED_SPHERES) spheres.delete([...spheres.keys()][0]);
  return sphere;
}

/** Views of `count` equal parts of an array. */
export function split(array: Float64Array, count: number): Float64Array[] {
  const length = array.length / count;
  return Array.from({ length: count }, (_, part) => array.subarray(part * length, (part + 1) * length));
}
