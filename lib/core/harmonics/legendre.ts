/** Functions of latitude φ at one row, for m = 0…T and, within each m, n = m…T. */
export interface LegendreRow {
  /** P(n, m), with ½∫P² dμ = 1. */
  readonly values: Float64Array;
  /** dP/dφ. */
  readonly slopes: Float64Array;
}

/**
 * With μ = sin φ and ε(n) = √((n² − m²) / (4n² − 1)):
 *   P(m, m) = √(1 + 1/2m) cos φ P(m − 1, m − 1)
 *   ε(n + 1) P(n + 1) = μ P(n) − ε(n) P(n − 1)
 *   cos φ dP(n)/dφ = (2n + 1) ε(n) P(n − 1) − n μ P(n)
 */
export function legendreRow(truncation: number, sine: number, cosine: number): LegendreRow {
  const values = new Float64Array(((truncation + 1) * (truncation + 2)) / 2);
  const slopes = new Float64Array(values.length);
  let sectoral = 1;
  for (let m = 0, index = 0; m <= truncation; m++) {
    if (m > 0) sectoral *= Math.sqrt(1 + 1 / (2 * m)) * cosine;
    let value = sectoral;
    let scaledPrevious = 0;
    for (let n = m; n <= truncation; n++, index++) {
      values[index] = value;
      slopes[index] = ((2 * n + 1) * scaledPrevious - n * sine * value) / cosine;
      const nextEpsilon = Math.sqrt(((n + 1) ** 2 - m ** 2) / (4 * (n + 1) ** 2 - 1));
      const next = (sine * value - scaledPrevious) / nextEpsilon;
      scaledPrevious = nextEpsilon * value;
      value = next;
    }
  }
  return { values, slopes };
}

/** wave(m) = Σ over n of coefficient(n, m) × function(n, m). */
export function sumOverDegrees(
  truncation: number,
  functions: Float64Array,
  coefficients: Float64Array,
  waves: Float64Array,
): void {
  for (let m = 0, index = 0; m <= truncation; m++) {
    let real = 0;
    let imaginary = 0;
    for (let n = m; n <= truncation; n++, index++) {
      real += functions[index] * coefficients[2 * index];
      imaginary += functions[index] * coefficients[2 * index + 1];
    }
    waves[2 * m] = real;
    waves[2 * m + 1] = m === 0 ? 0 : imaginary;
  }
}

/** coefficient(n, m) += factor × wave(m) × function(n, m). */
export function addToDegrees(
  truncation: number,
  functions: Float64Array,
  waves: Float64Array,
  factor: number,
  coefficients: Float64Array,
): void {
  for (let m = 0, index = 0; m <= truncation; m++) {
    const real = factor * waves[2 * m];
    const imaginary = factor * waves[2 * m + 1];
    for (let n = m; n <= truncation; n++, index++) {
      coefficients[2 * index] += functions[index] * real;
      coefficients[2 * index + 1] += functions[index] * imaginary;
    }
  }
}
