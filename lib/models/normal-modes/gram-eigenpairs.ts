import { dotOf } from "../../core/arithmetic.js";

export interface Eigenpair {
  readonly value: number;
  /** Of length 1. */
  readonly vector: readonly number[];
}

const MOST_SWEEPS = 50;

function rotate(first: number[], second: number[], cosine: number, sine: number): void {
  for (let at = 0; at < first.length; at++)
    [first[at], second[at]] = [cosine * first[at] - sine * second[at], sine * first[at] + cosine * second[at]];
}

/**
 * The eigenpairs of F Fᵀ, largest first, for a few independent rows F. It needs no backend, so a model can call it as
 * it is built. Jacobi rotations make the rows orthogonal, which keeps small eigenvalues accurate beside large ones.
 */
export function gramEigenpairs(factor: readonly (readonly number[])[]): Eigenpair[] {
  const rows = factor.map((row) => [...row]);
  const vectors = rows.map((_, row) => rows.map((_, column) => Number(row === column)));
  for (let sweep = 0, isDone = false; !isDone && sweep < MOST_SWEEPS; sweep++) {
    isDone = true;
    for (let first = 0; first < rows.length; first++) {
      for (let second = first + 1; second < rows.length; second++) {
        const [a, b] = [rows[first], rows[second]];
        const [across, aa, bb] = [dotOf(a, b), dotOf(a, a), dotOf(b, b)];
        if (Math.abs(across) <= 1e-15 * Math.sqrt(aa * bb)) continue;
        isDone = false;
        const angle = Math.atan((2 * across) / (bb - aa)) / 2;
        rotate(a, b, Math.cos(angle), Math.sin(angle));
        rotate(vectors[first], vectors[second], Math.cos(angle), Math.sin(angle));
      }
    }
  }
  return rows.map((row, at) => ({ value: dotOf(row, row), vector: vectors[at] })).sort((a, b) => b.value - a.value);
}
