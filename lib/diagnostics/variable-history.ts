import type { Norm } from "../core/components/model.js";
import { type Savable, savable } from "../core/saving/savable.js";
import { ArrayMean } from "./array-mean.js";
import type { VariableLevel } from "./profiles.js";
import type { Comparison, ScoredVariables } from "./scored-variables.js";
import { type MeanScore, ScoreHistory } from "./scores.js";
import { meanOver, meanSquareOver } from "./state-parts.js";

/** The mean square error is bias² + randomError². The three are absent with nothing to verify against. */
export interface VariableScore extends MeanScore {
  /** The root mean square, over the variable's points, of each point's time-mean error. */
  readonly bias?: number;
  /** The same of each point's standard deviation in time. */
  readonly randomError?: number;
  /** The mean over points and times, with its sign. */
  readonly meanError?: number;
}

export interface VariableDescription {
  readonly units?: string;
  readonly level?: VariableLevel;
}

/** The scores of every variable at one stage or lead. */
export class VariableHistory {
  /** By the variable's name. */
  readonly scores: Readonly<Record<string, ScoreHistory>>;
  /** What the bias is found from. */
  readonly errorSums: Savable;
  readonly #errors: ArrayMean;
  readonly #squares: ArrayMean;

  constructor(
    private readonly scored: ScoredVariables,
    timeMean: Norm["timeMean"],
  ) {
    this.scores = Object.fromEntries(scored.variables.map(({ name }) => [name, new ScoreHistory(timeMean)]));
    this.#errors = new ArrayMean(scored.size);
    this.#squares = new ArrayMean(scored.variables.length);
    this.errorSums = savable({ errors: this.#errors, squares: this.#squares });
  }

  get count(): number {
    return this.#errors.count;
  }

  add({ error, variance }: Comparison): void {
    const { variables } = this.scored;
    const squares = Float64Array.from(variables, ({ part }) => meanSquareOver(part, error));
    for (const [at, { name, part }] of variables.entries())
      this.scores[name].add({ error: Math.sqrt(squares[at]), spread: Math.sqrt(meanOver(part, variance)) });
    this.#errors.add(error);
    this.#squares.add(squares);
  }

  /** `shape` makes each variable's entry from its score. */
  summary<Entry>(shape: (score: VariableScore, name: string) => Entry): Record<string, Entry & VariableDescription> {
    const [errors, squares] = [this.#errors.mean, this.#squares.mean];
    const entries = this.scored.variables.map(({ name, units, level, part }, at) => {
      const biasSquared = meanSquareOver(part, errors);
      // A checkpoint from before the bias was kept would leave it with only some of the cycles.
      const isKnown = this.count === this.scores[name].count && !Number.isNaN(biasSquared);
      const split = isKnown && {
        bias: Math.sqrt(biasSquared),
        randomError: Math.sqrt(Math.max(0, squares[at] - biasSquared)),
        meanError: meanOver(part, errors),
      };
      return [name, { units, ...(level && { level }), ...shape({ ...this.scores[name].summary(), ...split }, name) }];
    });
    return Object.fromEntries(entries);
  }
}
