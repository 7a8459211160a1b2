export function spectrumLength(truncation: number): number {
  return (truncation + 1) * (truncation + 2);
}

/**
 * A triangular truncation T on a Gaussian grid: an even number of rows from north to south, more than T, each of more
 * than 2T columns eastward from longitude 0. The column count is a multiple of 4 with no prime factor above 5.
 */
export interface SpectralGrid {
  readonly truncation: number;
  readonly latitudes: number;
  readonly longitudes: number;
}

/**
 * Transforms on the unit sphere, for any number of fields laid one after another.
 * A field's coefficients are (real, imaginary) pairs for m = 0…T and, within each m, n = m…T: (T + 1)(T + 2) doubles.
 * field = Σ over m = −T…T of c(n, m) P(n, |m|) exp(imλ), with c(n, −m) the conjugate of c(n, m), ½∫P² dμ = 1 and no
 * Condon–Shortley phase. The imaginary parts at m = 0 play no part.
 */
export interface SpectralKernels {
  synthesize(grid: SpectralGrid, coefficients: Float64Array, fields: Float64Array, signal?: AbortSignal): Promise<void>;
  analyze(grid: SpectralGrid, fields: Float64Array, coefficients: Float64Array, signal?: AbortSignal): Promise<void>;
  /** From (vorticity, divergence) pairs of coefficient sets to (u, v) pairs of fields. */
  synthesizeWinds(
    grid: SpectralGrid,
    coefficients: Float64Array,
    winds: Float64Array,
    signal?: AbortSignal,
  ): Promise<void>;
  analyzeWinds(
    grid: SpectralGrid,
    winds: Float64Array,
    coefficients: Float64Array,
    signal?: AbortSignal,
  ): Promise<void>;
}
