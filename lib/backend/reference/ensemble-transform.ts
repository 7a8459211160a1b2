import { checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import { orthogonalizeRows, rotate } from "./jacobi.js";
import type { Pacer } from "./pacer.js";
import { dot } from "./rows.js";

/**
 * The K × K problem of one ETKF analysis: A = (K − 1) I + Yᵀ ρR⁻¹ Y and b = Yᵀ ρR⁻¹ d.
 * Forming A would lose the digits of (K − 1) I beside very accurate observations. So it is held as K rows [S | z] with
 * SᵀS = A and Sᵀz = b, which rotating any two rows preserves.
 */
export class EnsembleTransform {
  private readonly rows: Float64Array[];
  private readonly incoming: Float64Array;

  constructor(private readonly members: number) {
    this.rows = Array.from({ length: members }, () => new Float64Array(members + 1));
    this.incoming = new Float64Array(members + 1);
    this.reset();
  }

  /** Back to no observations. */
  reset(): void {
    this.rows.forEach((row, index) => {
      row.fill(0);
      row[index] = Math.sqrt(this.members - 1);
    });
  }

  /** Rotates the row √(ρ/r) × [perturbations | innovation] into S, which stays upper triangular. */
  addObservation(observation: Float64Array, scale: number): void {
    const { incoming, members, rows } = this;
    for (let column = 0; column <= members; column++) incoming[column] = scale * observation[column];
    for (let column = 0; column < members; column++) {
      const pivot = rows[column][column];
      const length = Math.sqrt(pivot * pivot + incoming[column] * incoming[column]);
      rotate(rows[column], incoming, pivot / length, incoming[column] / length, column);
    }
  }

  /** One-sided Jacobi. Once the rows sᵢ of S are orthogonal they are A's eigenvectors, with eigenvalues λᵢ = |sᵢ|². */
  async diagonalize(pacer: Pacer): Promise<void> {
    const { members, rows } = this;
    checkNoOverflow(Float64Array.from(rows, (row) => dot(row, row, members)));
    await orthogonalizeRows(rows, members, 0, pacer);
  }

  /** Fills `increments` with x A⁻¹ b + x (√(K − 1) A^(−1/2) − I), for one element's perturbations x. */
  increments(perturbations: Float64Array, increments: Float64Array): void {
    const { members } = this;
    increments.fill(0);
    for (const row of this.rows) {
      const eigenvalue = dot(row, row, members);
      const projection = dot(row, perturbations, members) / eigenvalue;
      const meanShift = projection * row[members];
      const shrinkage = projection * (Math.sqrt((members - 1) / eigenvalue) - 1);
      for (let member = 0; member < members; member++) increments[member] += meanShift + shrinkage * row[member];
    }
  }
}
