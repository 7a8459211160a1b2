import type { Norm } from "../core/components/model.js";
import type { Ensemble } from "../core/ensemble.js";
import type { Backend } from "../core/kernels/backend.js";
import { SavedInParts, savable } from "../core/saving/savable.js";
import type { Interval } from "./student-t.js";
import { TimeMean } from "./time-mean.js";

/** One ensemble against the truth, in the model's norm. */
export interface Score {
  /** Of the ensemble mean. NaN where there is no truth. */
  readonly error: number;
  readonly spread: number;
}

/** One state has a spread of 0. */
export async function scoreOf(
  states: Ensemble,
  truth: Float64Array | undefined,
  weights: Float64Array,
  backend: Backend,
): Promise<Score> {
  if (states.members > 1) {
    const { squaredError, variance } = await backend.ensembles.score(states, truth, weights);
    return { error: Math.sqrt(squaredError), spread: Math.sqrt(variance) };
  }
  if (!truth) return { error: Number.NaN, spread: 0 };
  let sum = 0;
  for (let at = 0; at < weights.length; at++) sum += weights[at] * (states.values[at] - truth[at]) ** 2;
  return { error: Math.sqrt(sum), spread: 0 };
}

export type { Interval };

/** Time means over the scored cycles. They are NaN if there were none. */
export interface MeanScore extends Score {
  /** Allows for autocorrelation. Absent with fewer than 10 scored cycles. */
  readonly errorInterval?: Interval;
  readonly spreadInterval?: Interval;
}

/** The time-mean error of one state, such as a control. */
export type MeanError = Pick<MeanScore, "error" | "errorInterval">;

/** Time means of error and spread: by default the root of the mean square. */
export class ScoreHistory extends SavedInParts {
  readonly #errors = new TimeMean();
  readonly #spreads = new TimeMean();
  protected readonly parts = savable({ errors: this.#errors, spreads: this.#spreads });
  readonly #averagesSquares: boolean;

  constructor(timeMean: Norm["timeMean"] = "root-of-mean-square") {
    super();
    this.#averagesSquares = timeMean !== "mean";
  }

  add({ error, spread }: Score): void {
    this.#errors.add(this.#averagesSquares ? error ** 2 : error);
    this.#spreads.add(this.#averagesSquares ? spread ** 2 : spread);
  }

  get count(): number {
    return this.#spreads.count;
  }

  /** Over about the last `cycles` only. */
  latest(cycles: number): Score {
    return {
      error: this.#size(this.#errors.meanOfLatest(cycles)),
      spread: this.#size(this.#spreads.meanOfLatest(cycles)),
    };
  }

  summary(): MeanScore {
    return {
      error: this.#size(this.#errors.mean),
      errorInterval: this.#interval(this.#errors),
      spread: this.#size(this.#spreads.mean),
      spreadInterval: this.#interval(this.#spreads),
    };
  }

  #size(mean: number): number {
    return this.#averagesSquares ? Math.sqrt(mean) : mean;
  }

  #interval(series: TimeMean): Interval | undefined {
    const { mean, interval } = series.summary();
    if (!interval || Number.isNaN(mean)) return undefined;
    return [this.#size(Math.max(0, interval[0])), this.#size(interval[1])];
  }
}
