import { Sums } from "../../core/saving/savable.js";
import type { Interval } from "../student-t.js";
import { around, halfWidthOfMean, type MeanWithInterval } from "../time-mean.js";

const MOST_BLOCKS = 48;

/** A score that depends on the time means of several quantities, such as a ratio of two. */
export type Statistic = (means: Float64Array) => number;

/** The time means of a vector, kept as sums over blocks of time that merge as they fill. */
export class BlockedSums extends Sums {
  /** The sums are block after block, then the number of samples. */
  constructor(private readonly length: number) {
    super(MOST_BLOCKS * length + 1);
  }

  get count(): number {
    return this.values[MOST_BLOCKS * this.length];
  }

  add(sample: Float64Array): void {
    const { count } = this;
    if (this.#blockLength(count + 1) > this.#blockLength(count)) this.#mergeBlocks();
    const block = this.#block(Math.floor(count / this.#blockLength(count + 1)));
    for (let at = 0; at < this.length; at++) block[at] += sample[at];
    this.values[MOST_BLOCKS * this.length]++;
  }

  get means(): Float64Array {
    return this.#total(MOST_BLOCKS).map((sum) => sum / this.count);
  }

  /** With a 95% interval, cut to `range`, from the jackknife's pseudo-values as an autocorrelated series. */
  estimate(statistic: Statistic, range?: Interval): MeanWithInterval {
    const mean = statistic(this.means);
    const blockLength = this.#blockLength(this.count);
    const blocks = Math.floor(this.count / blockLength);
    const total = this.#total(blocks);
    const pseudoValues = Array.from({ length: blocks }, (_, index) => {
      const block = this.#block(index);
      const others = total.map((sum, at) => (sum - block[at]) / ((blocks - 1) * blockLength));
      return (blocks - 1) * (mean - statistic(others));
    });
    return around(mean, pseudoValues.every(Number.isFinite) ? halfWidthOfMean(pseudoValues) : undefined, range);
  }

  #blockLength(count: number): number {
    let length = 1;
    while (length * MOST_BLOCKS < count) length *= 2;
    return length;
  }

  #block(index: number): Float64Array {
    return this.values.subarray(index * this.length, (index + 1) * this.length);
  }

  #total(blocks: number): Float64Array {
    const total = new Float64Array(this.length);
    for (let at = 0; at < blocks * this.length; at++) total[at % this.length] += this.values[at];
    return total;
  }

  #mergeBlocks(): void {
    for (let index = 0; index < MOST_BLOCKS / 2; index++) {
      const later = this.#block(2 * index + 1);
      this.#block(index).set(this.#block(2 * index).map((sum, at) => sum + later[at]));
    }
    this.values.fill(0, (MOST_BLOCKS / 2) * this.length, MOST_BLOCKS * this.length);
  }
}
