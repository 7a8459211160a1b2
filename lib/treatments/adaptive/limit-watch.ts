import type { SavedState } from "../../core/saving/savable.js";

/** An estimate sits on a limit if it met it in this share of about the last `MEMORY` updates, and has had `LEAST_UPDATES`. */
const [SITTING_SHARE, MEMORY, LEAST_UPDATES] = [0.9, 100, 20];
/** Among many noisy estimates, a few sit on a limit by chance. */
const REPORTED_SHARE = 0.05;

export const INFLATION_ADVICE = {
  lower: "the innovations ask for less spread, so lower it, or check that the observation errors are not overstated",
  upper: "the innovations ask for more spread, so raise it, or check that the observation errors are not understated",
};

/** Tells which estimates are set by a limit, and no longer by the observations. */
export class LimitWatch {
  readonly #updates: Float64Array;
  /** For each estimate, the recent share of its updates that met the lower limit, and the upper. */
  readonly #shares: Readonly<Record<"lower" | "upper", Float64Array>>;

  constructor(count: number) {
    this.#updates = new Float64Array(count);
    this.#shares = { lower: new Float64Array(count), upper: new Float64Array(count) };
  }

  get arrays(): SavedState {
    return { updates: this.#updates, onLowerLimit: this.#shares.lower, onUpperLimit: this.#shares.upper };
  }

  record(index: number, metLower: boolean, metUpper: boolean): void {
    const { lower, upper } = this.#shares;
    const weight = 1 / Math.min(++this.#updates[index], MEMORY);
    lower[index] += weight * (Number(metLower) - lower[index]);
    upper[index] += weight * (Number(metUpper) - upper[index]);
  }

  /** None or one. `limit` names the option and its value. */
  warnings(side: "lower" | "upper", owner: string, limit: string, advice: string): string[] {
    let [judged, sitting] = [0, 0];
    for (let index = 0; index < this.#updates.length; index++) {
      if (this.#updates[index] < LEAST_UPDATES) continue;
      judged++;
      if (this.#shares[side][index] >= SITTING_SHARE) sitting++;
    }
    if (sitting === 0 || sitting < REPORTED_SHARE * judged) return [];
    const where = this.#updates.length > 1 ? `, in ${sitting} of its ${this.#updates.length} estimates` : "";
    return [`${owner} sits on its limit, ${limit}${where}: ${advice}`];
  }
}
