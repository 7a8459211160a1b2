import { sumOf } from "../core/arithmetic.js";
import { studentT95 } from "./student-t.js";
import type { MeanWithInterval } from "./time-mean.js";

export const BATCHES = 20;

/**
 * The mean of a series of known length, with an interval from the scatter of long batches. It suits growth rates, whose
 * large swings cancel over time: `TimeMean` allows for no such cancelling, and its interval would be many times too wide.
 */
export class BatchMean {
  readonly #sums = new Float64Array(BATCHES);
  readonly #counts = new Float64Array(BATCHES);
  #count = 0;

  /** `length` is at least BATCHES. */
  constructor(private readonly length: number) {}

  add(value: number): void {
    const batch = Math.floor((this.#count++ * BATCHES) / this.length);
    this.#sums[batch] += value;
    this.#counts[batch]++;
  }

  summary(): Required<MeanWithInterval> {
    const mean = sumOf(this.#sums) / this.#count;
    const scatter = sumOf(this.#counts.map((count, batch) => count * (this.#sums[batch] / count - mean) ** 2));
    const halfWidth = studentT95(BATCHES - 1) * Math.sqrt(scatter / (BATCHES - 1) / this.#count);
    return { mean, interval: [mean - halfWidth, mean + halfWidth] };
  }
}
