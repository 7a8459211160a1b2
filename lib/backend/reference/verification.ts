import type { Ensemble } from "../../core/ensemble.js";
import type { VerificationKernels } from "../../core/kernels/verification.js";
import { checkDoubles, checkFiniteDoubles, checkFiniteEnsemble } from "./checks.js";
import { dot, readPerturbations, readRow } from "./rows.js";

const MOST_SWEEPS = 60;

function checkComparison(ensemble: Ensemble, target: Float64Array, outputs: Record<string, Float64Array>): void {
  checkFiniteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  checkFiniteDoubles("target", target, ensemble.size);
  for (const [name, output] of Object.entries(outputs)) checkDoubles(name, output, ensemble.size);
}

function rotate(left: Float64Array, right: Float64Array, angle: number): void {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  for (let index = 0; index < left.length; index++) {
    const held = left[index];
    left[index] = cosine * held + sine * right[index];
    right[index] = cosine * right[index] - sine * held;
  }
}

/** A combination of the members' perturbations, and its coefficients. */
interface Combination {
  readonly vector: Float64Array;
  readonly axis: Float64Array;
}

const squareOf = (vector: Float64Array): number => dot(vector, vector, vector.length);

/** Rotates two combinations until they are orthogonal, and says whether they needed it. */
function rotateApart(left: Combination, right: Combination, negligible: number): boolean {
  const overlap = dot(left.vector, right.vector, left.vector.length);
  if (Math.abs(overlap) <= negligible) return false;
  const angle = Math.atan((2 * overlap) / (squareOf(left.vector) - squareOf(right.vector))) / 2;
  rotate(left.vector, right.vector, angle);
  rotate(left.axis, right.axis, angle);
  return true;
}

/** One-sided Jacobi: once the vectors are orthogonal, their squared lengths are the eigenvalues of their Gram matrix. */
function gramModes(vectors: Float64Array[]): { variance: number; axis: Float64Array }[] {
  const combinations = vectors.map((vector, member) => ({
    vector,
    axis: Float64Array.from(vectors, (_, other) => Number(other === member)),
  }));
  const negligible = 1e-15 * vectors.reduce((sum, vector) => sum + squareOf(vector), 0);
  for (let sweep = 0, hasRotated = true; hasRotated && sweep < MOST_SWEEPS; sweep++) {
    hasRotated = false;
    for (const [index, left] of combinations.entries()) {
      for (const right of combinations.slice(index + 1)) if (rotateApart(left, right, negligible)) hasRotated = true;
    }
  }
  return combinations
    .map(({ vector, axis }) => ({ variance: squareOf(vector), axis }))
    .sort((first, second) => second.variance - first.variance);
}

/** One vector a member, scaled so that their Gram matrix is Xᵀ diag(|weights|) X / (members − 1). */
function weightedPerturbations(ensemble: Ensemble, weights: Float64Array): Float64Array[] {
  checkFiniteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  const { members, size } = ensemble;
  checkFiniteDoubles("weights", weights, size);
  const vectors = Array.from({ length: members }, () => new Float64Array(size));
  const row = new Float64Array(members);
  for (let element = 0; element < size; element++) {
    readPerturbations(ensemble, element, row);
    const scale = Math.sqrt(Math.abs(weights[element]) / (members - 1));
    for (let member = 0; member < members; member++) vectors[member][element] = scale * row[member];
  }
  return vectors;
}

export const verificationKernels: VerificationKernels = {
  async ranks(ensemble, target, below, ties) {
    checkComparison(ensemble, target, { below, ties });
    const row = new Float64Array(ensemble.members);
    for (let element = 0; element < ensemble.size; element++) {
      readRow(ensemble, element, row);
      below[element] = row.reduce((count, value) => count + Number(value < target[element]), 0);
      ties[element] = row.reduce((count, value) => count + Number(value === target[element]), 0);
    }
  },

  async distances(ensemble, target, toTarget, betweenMembers) {
    checkComparison(ensemble, target, { toTarget, betweenMembers });
    const { members } = ensemble;
    const row = new Float64Array(members);
    for (let element = 0; element < ensemble.size; element++) {
      readRow(ensemble, element, row);
      row.sort();
      toTarget[element] = row.reduce((sum, value) => sum + Math.abs(value - target[element]), 0) / members;
      // The gap above the lowest k members is crossed by k (K − k) pairs.
      let sum = 0;
      for (let k = 1; k < members; k++) sum += k * (members - k) * (row[k] - row[k - 1]);
      betweenMembers[element] = (2 * sum) / (members * (members - 1));
    }
  },

  async principalVariances(ensemble, weights, variances) {
    const vectors = weightedPerturbations(ensemble, weights);
    checkDoubles("variances", variances, ensemble.members);
    variances.set(gramModes(vectors).map(({ variance }) => variance));
  },

  async principalAxes(ensemble, weights, variances, axes) {
    const vectors = weightedPerturbations(ensemble, weights);
    const { members } = ensemble;
    checkDoubles("variances", variances, members);
    checkDoubles("axes", axes, members * members);
    axes.fill(0);
    for (const [mode, { variance, axis }] of gramModes(vectors).entries()) {
      variances[mode] = variance;
      if (variance <= 1e-12 * variances[0]) continue;
      const sign = Math.sign(axis.find((entry) => Math.abs(entry) > 0.1 / Math.sqrt(members)) ?? 1);
      for (let member = 0; member < members; member++) axes[mode * members + member] = sign * axis[member];
    }
  },
};
