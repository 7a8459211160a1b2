import type { Norm } from "../core/components/model.js";
import { addedLater, type Savable, SavedInParts, savable } from "../core/saving/savable.js";
import {
  ProbabilisticHistory,
  type ProbabilisticScorer,
  type ProbabilisticScores,
} from "./probabilistic/probabilistic-scores.js";
import type { Verification } from "./probabilistic/verifier.js";
import { type MeanScore, ScoreHistory } from "./scores.js";
import { around, type MeanWithInterval, TimeMean } from "./time-mean.js";
import type { VariableDescription, VariableHistory, VariableScore } from "./variable-history.js";

/** Time means over the forecasts that reached a lead. A single forecast has no spread and no probabilities. */
export interface LeadScore
  extends Pick<MeanScore, "error" | "errorInterval">,
    Partial<Omit<MeanScore, "error">>,
    Partial<ProbabilisticScores> {
  readonly leadHours: number;
  readonly forecasts: number;
  readonly anomalyCorrelation?: MeanWithInterval;
  /** For a model of several variables, its derived fields included. Each is in its own units. */
  readonly variableSplit?: Readonly<Record<string, VariableLeadScore>>;
}

export type VariableLeadScore = Omit<VariableScore, "spread"> & Partial<MeanScore> & VariableDescription;

const weightedSum = (weights: Float64Array, term: (element: number) => number): number => {
  let sum = 0;
  for (let element = 0; element < weights.length; element++) sum += weights[element] * term(element);
  return sum;
};

/** The scores at one lead. */
export class LeadHistory extends SavedInParts {
  readonly #scores: ScoreHistory;
  readonly #correlation = new TimeMean();
  readonly #probabilistic?: ProbabilisticHistory;
  protected readonly parts: Savable;

  constructor(
    private readonly norm: Norm,
    readonly cycles: number,
    scorer?: ProbabilisticScorer,
    readonly variables?: VariableHistory,
  ) {
    super();
    this.#scores = new ScoreHistory(norm.timeMean);
    this.#probabilistic = scorer && new ProbabilisticHistory(scorer);
    const probabilistic = this.#probabilistic && addedLater(this.#probabilistic);
    const variableSplit =
      variables && addedLater(savable({ scores: savable(variables.scores), sums: variables.errorSums }));
    this.parts = savable({ scores: this.#scores, correlation: this.#correlation, probabilistic, variableSplit });
  }

  async add(verification: Verification): Promise<void> {
    await this.#probabilistic?.add(verification);
    const { mean, variance, target } = verification;
    const climate = verification.climate?.mean;
    const { weights } = this.norm;
    const error = Math.sqrt(weightedSum(weights, (element) => (mean[element] - target[element]) ** 2));
    this.#scores.add({ error, spread: Math.sqrt(weightedSum(weights, (element) => variance[element])) });
    if (!climate) return;
    const product = (left: Float64Array, right: Float64Array) =>
      weightedSum(weights, (element) => (left[element] - climate[element]) * (right[element] - climate[element]));
    const sizes = Math.sqrt(product(mean, mean) * product(target, target));
    if (sizes > 0) this.#correlation.add(product(mean, target) / sizes);
  }

  summary(intervalHours: number): LeadScore {
    const forecasts = this.#scores.count;
    // A checkpoint from before these scores would leave them with only some of the forecasts.
    const isComplete = forecasts > 0 && this.#probabilistic?.count === forecasts;
    const { error, errorInterval, ...spread } = this.#scores.summary();
    const anomalyCorrelation = around(this.#correlation.mean, this.#correlation.halfWidth, [-1, 1]);
    const variableSplit = this.variables?.summary(({ spread, spreadInterval, ...errors }) => ({
      ...errors,
      ...(this.#probabilistic && { spread, spreadInterval }),
    }));
    return {
      leadHours: Number((this.cycles * intervalHours).toPrecision(12)),
      forecasts,
      error,
      errorInterval,
      ...(this.#probabilistic && spread),
      ...(this.#correlation.count > 0 && { anomalyCorrelation }),
      ...(isComplete && this.#probabilistic?.summary()),
      ...(forecasts > 0 && this.variables?.count === forecasts && { variableSplit }),
    };
  }
}
