import { SavedInParts, Sums, savable } from "../core/saving/savable.js";
import { around, type MeanWithInterval, TimeMean } from "./time-mean.js";

/** The positions of the observations of each type. */
export function positionsByType(types: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [at, type] of types.entries()) {
    if (!positions.get(type)?.push(at)) positions.set(type, [at]);
  }
  return positions;
}

/** A mean in which every observation counts the same. Its interval is as wide as that of the cycles' own means. */
export class ObservationMean extends SavedInParts {
  readonly #sums = new Sums(2);
  readonly #cycleMeans = new TimeMean();
  protected readonly parts = savable({ sums: this.#sums, cycleMeans: this.#cycleMeans });

  /** Takes one cycle's values at one position or more. */
  add(values: Float64Array, positions: readonly number[]): void {
    const sum = positions.reduce((total, at) => total + values[at], 0);
    this.#sums.values[0] += positions.length;
    this.#sums.values[1] += sum;
    this.#cycleMeans.add(sum / positions.length);
  }

  get count(): number {
    return this.#sums.values[0];
  }

  summary(): MeanWithInterval {
    return around(this.#sums.values[1] / this.count, this.#cycleMeans.halfWidth);
  }
}
