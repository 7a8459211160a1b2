import { SavedInParts, Sums, savable } from "../../core/saving/savable.js";
import type { StatePart } from "../state-parts.js";
import type { MeanWithInterval } from "../time-mean.js";
import { BlockedSums } from "./blocked-sums.js";

/** The cases with spreads in one range, and their root-mean-square spread and error. */
export interface SpreadErrorBin {
  readonly spread: number;
  readonly error: MeanWithInterval;
  /** Of all the cases. */
  readonly share: number;
}

/** Cases are sorted into steps of 2^¼ in spread, either side of the first forecast's. The two ends are open. */
const STEPS = 48;
const MOST_BINS = 10;
const [WEIGHT, VARIANCE, SQUARED_ERROR] = [0, STEPS, 2 * STEPS];

/** The error of one variable as a function of its spread. */
export class SpreadErrorBins extends SavedInParts {
  readonly #sums = new BlockedSums(3 * STEPS);
  readonly #centralVariance = new Sums(1);
  protected readonly parts = savable({ sums: this.#sums, centre: this.#centralVariance });

  constructor(private readonly part: StatePart) {
    super();
  }

  add(variance: Float64Array, squaredError: Float64Array, meanVariance: number): void {
    const { elements, weights } = this.part;
    this.#centralVariance.values[0] ||= meanVariance;
    const centre = this.#centralVariance.values[0] || 1;
    const sample = new Float64Array(3 * STEPS);
    for (let at = 0; at < elements.length; at++) {
      const element = elements[at];
      const position = Math.round(STEPS / 2 + 2 * Math.log2(variance[element] / centre));
      const step = Math.max(0, Math.min(STEPS - 1, position));
      sample[WEIGHT + step] += weights[at];
      sample[VARIANCE + step] += weights[at] * variance[element];
      sample[SQUARED_ERROR + step] += weights[at] * squaredError[element];
    }
    this.#sums.add(sample);
  }

  /** A step joins the tenth of the cases that its middle falls in. */
  summary(): SpreadErrorBin[] {
    const { means } = this.#sums;
    const bins = Array.from({ length: MOST_BINS }, (): number[] => []);
    for (let step = 0, lower = 0; step < STEPS; lower += means[WEIGHT + step++]) {
      const weight = means[WEIGHT + step];
      if (weight > 0) bins[Math.min(MOST_BINS - 1, Math.floor((lower + weight / 2) * MOST_BINS))].push(step);
    }
    return bins
      .filter((steps) => steps.length > 0)
      .map((steps) => {
        const total = (values: Float64Array, first: number) => steps.reduce((sum, at) => sum + values[first + at], 0);
        const root = (first: number) => (values: Float64Array) =>
          Math.sqrt(total(values, first) / total(values, WEIGHT));
        const error = this.#sums.estimate(root(SQUARED_ERROR), [0, Infinity]);
        return { spread: root(VARIANCE)(means), error, share: total(means, WEIGHT) };
      });
  }
}
