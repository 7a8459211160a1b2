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
  /** For each estimate: its updates, and the recent share of them that met each limit. */
  readonly arrays: Readonly<Record<"updates" | "onLowerLimit" | "onUpperLimit", Float64Array>>;

  constructor(count: number) {
    const zeros = () => new Float64Array(count);
    this.arrays = { updates: zeros(), onLowerLimit: zeros(), onUpperLimit: zeros() };
  }

  record(index: number, metLower: boolean, metUpper: boolean): void {
    const { updates, onLowerLimit, onUpperLimit } = this.arrays;
    const weight = 1 / Math.min(++updates[index], MEMORY);
    onLowerLimit[index] += weight * (Number(metLower) - onLowerLimit[index]);
    onUpperLimit[index] += weight * (Number(metUpper) - onUpperLimit[index]);
  }

  /** None or one. `limit` names the option and its value. */
  warnings(side: "lower" | "upper", owner: string, limit: string, advice: string): string[] {
    const { updates, [side === "lower" ? "onLowerLimit" : "onUpperLimit"]: shares } = this.arrays;
    let [judged, sitting] = [0, 0];
    for (let index = 0; index < updates.length; index++) {
      if (updates[index] < LEAST_UPDATES) continue;
      judged++;
      if (shares[index] >= SITTING_SHARE) sitting++;
    }
    if (sitting === 0 || sitting < REPORTED_SHARE * judged) return [];
    const where = updates.length > 1 ? `, in ${sitting} of its ${updates.length} estimates` : "";
    return [`${owner} sits on its limit, ${limit}${where}: ${advice}`];
  }
}
