import { meanOf, sumOf } from "../core/arithmetic.js";
import { Sums } from "../core/saving/savable.js";
import { type Interval, studentT95 } from "./student-t.js";

/** A time mean. Its interval allows for autocorrelation, and is absent with fewer than 10 values. */
export interface MeanWithInterval {
  readonly mean: number;
  readonly interval?: Interval;
}

/** The interval is cut to `range`, for a quantity that cannot lie beyond. */
export function around(
  mean: number,
  halfWidth?: number,
  [least, most]: Interval = [-Infinity, Infinity],
): MeanWithInterval {
  if (halfWidth === undefined) return { mean };
  return { mean, interval: [Math.max(least, mean - halfWidth), Math.min(most, mean + halfWidth)] };
}

const MAXIMUM_BLOCKS = 1024;
/** Fewer values than this say too little about their own autocorrelation. */
const MINIMUM_BLOCKS = 10;

/** The 95% half-width of the mean of an autocorrelated series, by Geyer's (1992) initial positive sequence. */
export function halfWidthOfMean(series: ArrayLike<number>): number | undefined {
  const count = series.length;
  if (count < MINIMUM_BLOCKS) return undefined;
  const mean = meanOf(series);
  const autocovariance = (lag: number): number => {
    let sum = 0;
    for (let index = lag; index < count; index++) sum += (series[index] - mean) * (series[index - lag] - mean);
    return sum / count;
  };
  let longRunVariance = -autocovariance(0);
  let lags = 0;
  for (; lags < count / 4; lags += 2) {
    const pair = autocovariance(lags) + autocovariance(lags + 1);
    if (pair <= 0 && lags > 0) break;
    longRunVariance += 2 * pair;
  }
  // Removing the mean biases each of the window's autocovariances low by the variance of that mean.
  const window = 2 * lags - 1;
  const variance = Math.max(longRunVariance, autocovariance(0)) / (count - window);
  return studentT95(Math.max(1, Math.floor(count / window))) * Math.sqrt(variance);
}

/** The mean of a series and its interval, in constant memory: values are kept as block sums, which merge as they fill. */
export class TimeMean extends Sums {
  readonly #blockSums = this.values.subarray(2);

  /** It is saved as the count, the length of a block, then the blocks. */
  constructor() {
    super(2 + MAXIMUM_BLOCKS);
    this.values[1] = 1;
  }

  add(value: number): void {
    if (this.count === MAXIMUM_BLOCKS * this.#blockLength) this.#mergeBlocks();
    this.#blockSums[Math.floor(this.count / this.#blockLength)] += value;
    this.values[0]++;
  }

  get count(): number {
    return this.values[0];
  }

  /** NaN before the first value. */
  get mean(): number {
    return sumOf(this.#blockSums) / this.count;
  }

  /** Undefined for a series too short to tell. */
  get halfWidth(): number | undefined {
    const fullBlocks = this.#blockSums.subarray(0, Math.floor(this.count / this.#blockLength));
    return halfWidthOfMean(fullBlocks.map((sum) => sum / this.#blockLength));
  }

  /** The mean of the last `count` values, reaching back to the start of a block. */
  meanOfLatest(count: number): number {
    const first = Math.floor((this.count - count) / this.#blockLength);
    return sumOf(this.#blockSums.subarray(first)) / (this.count - first * this.#blockLength);
  }

  /** The interval stops at `least`, for a quantity that cannot be lower. */
  summary(least = Number.NEGATIVE_INFINITY): MeanWithInterval {
    return around(this.mean, this.halfWidth, [least, Infinity]);
  }

  get #blockLength(): number {
    return this.values[1];
  }

  #mergeBlocks(): void {
    const sums = this.#blockSums;
    for (let block = 0; block < MAXIMUM_BLOCKS / 2; block++) sums[block] = sums[2 * block] + sums[2 * block + 1];
    sums.fill(0, MAXIMUM_BLOCKS / 2);
    this.values[1] *= 2;
  }
}
