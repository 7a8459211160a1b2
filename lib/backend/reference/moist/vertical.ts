import type { MoistParameters } from "../../../core/kernels/moist.js";

export interface Vertical {
  /** Δσ. */
  readonly thickness: number[];
  /** G: Φₖ = Φₛ + R Σ hydrostatic[k][j] Tⱼ. */
  readonly hydrostatic: number[][];
  /** Its transpose under the weights Δσ, which conserves energy: (ω/p)ₖ = Aₖ − Σ conversion[k][j] Cⱼ. */
  readonly conversion: number[][];
}

export function verticalOf({ sigma, halfSigma }: MoistParameters): Vertical {
  const levels = [...sigma.keys()];
  const thickness = levels.map((k) => halfSigma[k] - halfSigma[k + 1]);
  const hydrostatic = levels.map((k) =>
    levels.map((j) => (j > k ? 0 : Math.log(halfSigma[j] / (j === k ? sigma[k] : halfSigma[j + 1])))),
  );
  const conversion = levels.map((k) => levels.map((j) => (hydrostatic[j][k] * thickness[j]) / thickness[k]));
  return { thickness, hydrostatic, conversion };
}

/** Σ weights[j] × fields[j]. */
export function weightedSum(weights: readonly number[], fields: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(fields[0].length);
  for (const [j, weight] of weights.entries()) {
    for (let at = 0; at < sum.length; at++) sum[at] += weight * fields[j][at];
  }
  return sum;
}
