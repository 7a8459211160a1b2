import { sumOf } from "../core/arithmetic.js";
import type { ObservationSet } from "../core/components/observations.js";
import type { PredictedMoments } from "../core/moments.js";
import { SavedInParts, Sums, savable } from "../core/saving/savable.js";
import type { ObservationScore } from "./departures.js";
import type { Score, ScoreHistory } from "./scores.js";
import { TimeMean } from "./time-mean.js";

/** An error this many times what the filter expects is no chance. */
const SURPRISE = 3;
/** Of the truth's own standard deviation. A filter that loses and regains parts of the state hovers just below a half. */
const LARGE_ERROR_SHARE = 0.25;

/** The same for one state. A static B may do little better than a half and still be working. */
const LOST_STATE_SHARE = 0.75;

/** How a run that finished had lost track. */
export interface Divergence {
  /** "end": the time means look sound, but the last cycles do not. */
  readonly period: "run" | "end";
  readonly message: string;
}

/** How much the truth varies about its own time mean: the error of an estimate that ignores all observations. */
export class TruthVariability extends Sums {
  /** The sums are the mean of each element, then the count and the sum of squares. */
  constructor(private readonly weights: Float64Array) {
    super(weights.length + 2);
  }

  /** Welford's update, summed over the elements. */
  add(truth: Float64Array): void {
    const { weights, values } = this;
    const size = weights.length;
    const share = 1 / ++values[size];
    let sum = 0;
    for (let element = 0; element < size; element++) {
      const departure = truth[element] - values[element];
      values[element] += share * departure;
      sum += weights[element] * departure * departure;
    }
    values[size + 1] += (1 - share) * sum;
  }

  get standardDeviation(): number {
    const [count, sumOfSquares] = this.values.subarray(this.weights.length);
    return Math.sqrt(sumOfSquares / count);
  }
}

/** The last tenth of a run, but long enough that one bad analysis does not decide. */
const endLength = (cycles: number): number => Math.min(cycles, Math.max(20, Math.ceil(cycles / 10)));

/** A filter has lost track when it is both far from the truth and unaware of it. */
export function lostTruth(analysis: ScoreHistory, truthStandardDeviation: number): Divergence | undefined {
  const isLost = ({ error, spread }: Score) =>
    error > LARGE_ERROR_SHARE * truthStandardDeviation && error > SURPRISE * spread;
  const symptom = "the error is large and over three times the spread";
  if (isLost(analysis.latest(analysis.count))) return { period: "run", message: symptom };
  const cycles = endLength(analysis.count);
  const end = analysis.latest(cycles);
  if (!isLost(end)) return undefined;
  const figures = `${end.error.toPrecision(3)} against ${end.spread.toPrecision(3)}`;
  return { period: "end", message: `in the last ${cycles} cycles ${symptom} (${figures})` };
}

/** One state has no spread to be judged by. It is lost when it is far from both the truth and the observations. */
export function stateLostTruth(
  analysis: ScoreHistory,
  truthStandardDeviation: number,
  innovations: InnovationSize,
): Divergence | undefined {
  if (!innovations.isSurprising) return undefined;
  const isLost = (cycles: number) => analysis.latest(cycles).error > LOST_STATE_SHARE * truthStandardDeviation;
  const symptom = "the error is nearly as large as the truth's own variability, or larger";
  if (isLost(analysis.count)) return { period: "run", message: symptom };
  const cycles = endLength(analysis.count);
  return isLost(cycles) ? { period: "end", message: `in the last ${cycles} cycles ${symptom}` } : undefined;
}

/** Squared innovations over their expected squares, cycle by cycle. */
export class InnovationSize extends SavedInParts {
  readonly ratios = new TimeMean();
  readonly counts = new TimeMean();
  protected readonly parts = savable({ ratios: this.ratios, counts: this.counts });

  /** One state has no variance, so it is allowed this many times the observations'. */
  constructor(private readonly allowedVarianceRatio = 10) {
    super();
  }

  add({ values, errorVariances }: ObservationSet, { mean, variance }: PredictedMoments): void {
    const expected = (at: number) =>
      errorVariances[at] + (Number.isNaN(variance[at]) ? this.allowedVarianceRatio * errorVariances[at] : variance[at]);
    this.ratios.add(values.reduce((sum, value, at) => sum + (value - mean[at]) ** 2 / expected(at), 0));
    this.counts.add(values.length);
  }

  /** Whether they have been too large over all cycles, or over the last. */
  get isSurprising(): boolean {
    return this.exceedsOver(this.counts.count) || this.exceedsOver(endLength(this.counts.count));
  }

  /** The same over the last so many cycles. */
  exceedsOver(cycles: number): boolean {
    return this.ratios.meanOfLatest(cycles) > SURPRISE ** 2 * this.counts.meanOfLatest(cycles);
  }
}

/** With no truth, the sign is innovations over three times their expected size, averaged over all observations. */
export function leftObservations(scores: readonly ObservationScore[], sizes: InnovationSize): Divergence | undefined {
  const symptom = "innovations are over three times their expected size";
  const lacksSpread = scores.some(({ innovation }) => Number.isNaN(innovation.expectedRms));
  const excess = ({ count, innovation }: ObservationScore) =>
    count * ((innovation.rms / innovation.expectedRms) ** 2 - SURPRISE ** 2);
  const isLost = lacksSpread ? sizes.exceedsOver(sizes.counts.count) : sumOf(scores.map(excess)) > 0;
  if (isLost) return { period: "run", message: symptom };
  const cycles = endLength(sizes.counts.count);
  return sizes.exceedsOver(cycles) ? { period: "end", message: `in the last ${cycles} cycles ${symptom}` } : undefined;
}
