import { type Model, normOf } from "../../core/components/model.js";
import { type Savable, SavedInParts, savable } from "../../core/saving/savable.js";
import { meanOver, type StatePart, stateParts } from "../state-parts.js";
import type { MeanWithInterval } from "../time-mean.js";
import { BlockedSums } from "./blocked-sums.js";
import { EventHistory, type EventScore } from "./event-scores.js";
import {
  DEFAULT_EVENTS,
  type EventField,
  eventField,
  eventName,
  type ForecastEvent,
  isAnomaly,
  refuseScores,
} from "./events.js";
import { type SpreadErrorBin, SpreadErrorBins } from "./spread-error-bins.js";
import { type Verification, Verifier } from "./verifier.js";

/** The skills and the ignorance need a climate. */
export interface DistributionScores {
  /** 1 for a reliable ensemble of any size. */
  readonly spreadErrorRatio: MeanWithInterval;
  readonly crpsSkill?: MeanWithInterval;
  /** In bits. */
  readonly ignorance?: MeanWithInterval;
  readonly ignoranceSkill?: MeanWithInterval;
}

export interface VariableScores extends DistributionScores {
  readonly crps: MeanWithInterval;
  readonly spreadErrorBins: readonly SpreadErrorBin[];
}

/** The ratio is in the model's norm, and the other scores are means of the variables'. */
export interface ProbabilisticScores extends DistributionScores {
  /** A model that names none has the one variable `state`. */
  readonly byVariable: Readonly<Record<string, VariableScores>>;
  readonly events: readonly EventScore[];
}

export interface ProbabilisticSetup {
  readonly model: Model;
  /** Of each forecast. Pairs are neighbours. */
  readonly members: number;
  readonly isPaired: boolean;
  readonly hasClimate: boolean;
  readonly events?: readonly ForecastEvent[];
  readonly ignoranceCategories?: number;
}

const DEFAULT_CATEGORIES = 10;
const SUMMED = ["variance", "squaredError", "crps", "climateCrps", "hasCategories", "ignorance"] as const;

/** The time means over one part of the state, which is the `row`th of those summed. */
const reader = (means: Float64Array, row: number) => (name: (typeof SUMMED)[number]) =>
  means[row * SUMMED.length + SUMMED.indexOf(name)];

function checkEvent(event: ForecastEvent, names: readonly string[], { model, hasClimate }: ProbabilisticSetup): void {
  const label = `the event "${eventName(event)}"`;
  if (event.variable !== undefined && !names.includes(event.variable))
    refuseScores(`${label} is of "${event.variable}", but the variables of ${model.name} are ${names.join(", ")}`);
  if (isAnomaly(event) && !hasClimate) refuseScores(`${label} needs a climate, from 2 or more "climateSamples"`);
  if (!isAnomaly(event) && !event.variable && new Set(model.variables?.map(({ units }) => units)).size > 1)
    refuseScores(`${label} needs a "variable", as those of ${model.name} differ in units: ${names.join(", ")}`);
}

/** What the leads share: the parts of the state, the events and the scratch arrays. */
export class ProbabilisticScorer {
  readonly variables: readonly (readonly [name: string, part: StatePart])[];
  /** The variables, then the whole state in the model's norm. */
  readonly parts: readonly StatePart[];
  readonly events: readonly ForecastEvent[];
  readonly categories: number;
  readonly verifier: Verifier;
  #eventFields?: readonly EventField[];

  constructor(readonly setup: ProbabilisticSetup) {
    const { model, members, hasClimate } = setup;
    const whole = { elements: new Int32Array(model.size).map((_, at) => at), weights: normOf(model).weights };
    const { all = whole, byVariable = {} } = stateParts({ model, members, hasTruth: true });
    this.variables = Object.keys(byVariable).length > 0 ? Object.entries(byVariable) : [["state", all]];
    this.parts = [...this.variables.map(([, part]) => part), whole];
    this.events = setup.events ?? (hasClimate ? DEFAULT_EVENTS : []);
    const names = this.variables.map(([name]) => name);
    for (const event of this.events) checkEvent(event, names, setup);
    if (setup.ignoranceCategories && !hasClimate)
      refuseScores('"ignoranceCategories" needs a climate, from 2 or more "climateSamples"');
    this.categories = setup.ignoranceCategories ?? DEFAULT_CATEGORIES;
    this.verifier = new Verifier(members, model.size, setup.isPaired, this.categories);
  }

  eventFields({ climate }: Verification): readonly EventField[] {
    this.#eventFields ??= this.events.map((event) => {
      const parts = this.variables.filter(([name]) => name === (event.variable ?? name)).map(([, part]) => part);
      return eventField(event, parts, this.setup.model.size, climate ?? {});
    });
    return this.#eventFields;
  }
}

/** The probabilistic scores at one lead. */
export class ProbabilisticHistory extends SavedInParts {
  readonly #sums: BlockedSums;
  readonly #bins: readonly SpreadErrorBins[];
  readonly #events: readonly EventHistory[];
  protected readonly parts: Savable;

  constructor(private readonly scorer: ProbabilisticScorer) {
    super();
    const { members, hasClimate } = scorer.setup;
    this.#sums = new BlockedSums(scorer.parts.length * SUMMED.length);
    this.#bins = scorer.variables.map(([, part]) => new SpreadErrorBins(part));
    this.#events = scorer.events.map((event) => new EventHistory(eventName(event), members, hasClimate));
    this.parts = savable({
      sums: this.#sums,
      ...Object.fromEntries(this.#bins.map((bins, at) => [`bins ${at}`, bins])),
      ...Object.fromEntries(this.#events.map(({ sums }, at) => [`event ${at}`, sums])),
    });
  }

  get count(): number {
    return this.#sums.count;
  }

  async add(verification: Verification): Promise<void> {
    const { verifier, parts } = this.scorer;
    const scores = await verifier.score(verification);
    const sample = Float64Array.from(parts.flatMap((part) => SUMMED.map((name) => meanOver(part, scores[name]))));
    this.#sums.add(sample);
    for (const [row, bins] of this.#bins.entries())
      bins.add(scores.variance, scores.squaredError, reader(sample, row)("variance"));
    for (const [at, event] of this.scorer.eventFields(verification).entries())
      this.#events[at].add(event, verification.target, ...(await verifier.ranks(verification, event.thresholds)));
  }

  summary(): ProbabilisticScores {
    const { variables } = this.scorer;
    const byVariable = variables.map(([name], row): [string, VariableScores] => [
      name,
      {
        spreadErrorRatio: this.#ratio(row),
        crps: this.#sums.estimate((means) => reader(means, row)("crps"), [0, Infinity]),
        ...this.#againstClimate([row]),
        spreadErrorBins: this.#bins[row].summary(),
      },
    ]);
    const varying = [...variables.keys()].filter((row) => reader(this.#sums.means, row)("hasCategories") > 0);
    return {
      spreadErrorRatio: this.#ratio(variables.length),
      ...this.#againstClimate(varying),
      byVariable: Object.fromEntries(byVariable),
      events: this.#events.map((event) => event.summary()),
    };
  }

  #ratio(row: number): MeanWithInterval {
    const ratio = (means: Float64Array) =>
      Math.sqrt(reader(means, row)("variance") / reader(means, row)("squaredError"));
    return this.#sums.estimate(ratio, [0, Infinity]);
  }

  #againstClimate(rows: readonly number[]): Omit<DistributionScores, "spreadErrorRatio"> {
    if (!this.scorer.setup.hasClimate) return {};
    const meanOf = (score: (read: ReturnType<typeof reader>) => number) => (means: Float64Array) =>
      rows.reduce((sum, row) => sum + score(reader(means, row)), 0) / rows.length;
    const crpsSkill = meanOf((read) =>
      read("hasCategories") > 0 ? 1 - read("crps") / read("climateCrps") : Number.NaN,
    );
    const ignorance = meanOf((read) => read("ignorance") / read("hasCategories"));
    const climateIgnorance = Math.log2(this.scorer.categories);
    return {
      crpsSkill: this.#sums.estimate(crpsSkill, [-Infinity, 1]),
      ignorance: this.#sums.estimate(ignorance, [0, Infinity]),
      ignoranceSkill: this.#sums.estimate((means) => 1 - ignorance(means) / climateIgnorance, [-Infinity, 1]),
    };
  }
}
