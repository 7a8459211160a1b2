import { sumOf } from "../../core/arithmetic.js";
import type { MeanWithInterval } from "../time-mean.js";
import { BlockedSums } from "./blocked-sums.js";
import type { EventField } from "./events.js";

/** The cases with forecast probabilities in one range: a point of the reliability diagram. */
export interface ReliabilityBin {
  readonly probability: number;
  readonly frequency: MeanWithInterval;
  /** Of all the cases. */
  readonly share: number;
}

export interface EventScore {
  readonly name: string;
  /** How often it happened. */
  readonly baseRate: number;
  readonly brier: MeanWithInterval;
  /** Against the climate's probability at each element or, with no climate, the base rate. */
  readonly brierSkill: MeanWithInterval;
  /** brier = reliability − resolution + uncertainty. */
  readonly brierParts: { readonly reliability: number; readonly resolution: number; readonly uncertainty: number };
  /** In bits. */
  readonly ignorance: MeanWithInterval;
  readonly reliability: readonly ReliabilityBin[];
  readonly rocArea: MeanWithInterval;
  /** From (0, 0) to (1, 1), as a warning needs fewer and fewer members. */
  readonly roc: { readonly falseAlarmRates: readonly number[]; readonly hitRates: readonly number[] };
}

const MOST_RELIABILITY_BINS = 11;

/** By the number of members that forecast the event: the weight of the cases where it did not happen, and did. */
class Table {
  readonly absent: Float64Array;
  readonly present: Float64Array;
  readonly climateBrier: number;

  constructor(
    readonly members: number,
    means: Float64Array,
  ) {
    const total = sumOf(means.subarray(0, 2 * (members + 1)));
    const shares = means.map((weight) => weight / total);
    this.absent = shares.subarray(0, members + 1);
    this.present = shares.subarray(members + 1, 2 * (members + 1));
    this.climateBrier = shares[2 * (members + 1)];
  }

  get uncertainty(): number {
    return sumOf(this.present) * sumOf(this.absent);
  }

  get brier(): number {
    return this.#meanLoss((votes) => (1 - votes / this.members) ** 2);
  }

  /** Half a vote is added to each outcome, so that no probability is 0. */
  get ignorance(): number {
    return this.#meanLoss((votes) => -Math.log2((votes + 0.5) / (this.members + 1)));
  }

  get brierParts(): EventScore["brierParts"] {
    const baseRate = sumOf(this.present);
    const square = (target: (votes: number) => number) => (present: number, votes: number) => {
      const share = present + this.absent[votes];
      return share > 0 ? share * (present / share - target(votes)) ** 2 : 0;
    };
    const squares = (target: (votes: number) => number) => sumOf(this.present.map(square(target)));
    const reliability = squares((votes) => votes / this.members);
    return { reliability, resolution: squares(() => baseRate), uncertainty: this.uncertainty };
  }

  get roc(): EventScore["roc"] {
    const rates = (weights: Float64Array) => {
      const reached = [0];
      for (const weight of weights.slice().reverse()) reached.push(reached[reached.length - 1] + weight);
      return reached.map((weight) => weight / reached[reached.length - 1]);
    };
    return { falseAlarmRates: rates(this.absent), hitRates: rates(this.present) };
  }

  /** By trapezoids: the chance that a case with the event had more votes than one without, a tie counting half. */
  get rocArea(): number {
    const { falseAlarmRates: x, hitRates: y } = this.roc;
    return sumOf(x.slice(1).map((right, at) => ((right - x[at]) * (y[at] + y[at + 1])) / 2));
  }

  /** Of the cases with any of these numbers of votes. */
  pooled(counts: readonly number[]): { share: number; probability: number; frequency: number } {
    const shares = counts.map((votes) => this.present[votes] + this.absent[votes]);
    const share = sumOf(shares);
    const probability = sumOf(counts.map((votes, at) => (shares[at] * votes) / this.members)) / share;
    return { share, probability, frequency: sumOf(counts.map((votes) => this.present[votes])) / share };
  }

  /** `loss` is given the votes for what then happened. */
  #meanLoss(loss: (votes: number) => number): number {
    return sumOf(
      this.present.map((present, votes) => present * loss(votes) + this.absent[votes] * loss(this.members - votes)),
    );
  }
}

/** The scores of one event at one lead. */
export class EventHistory {
  readonly sums: BlockedSums;

  constructor(
    private readonly name: string,
    private readonly members: number,
    private readonly hasClimate: boolean,
  ) {
    this.sums = new BlockedSums(2 * (members + 1) + 1);
  }

  /** `below` and `ties` count the members under and at each threshold. */
  add(event: EventField, target: Float64Array, below: Float64Array, ties: Float64Array): void {
    const { isAbove, thresholds, weights, climateProbabilities } = event;
    const { members } = this;
    const sample = new Float64Array(2 * (members + 1) + 1);
    for (let at = 0; at < target.length; at++) {
      const happened = Number(isAbove ? target[at] > thresholds[at] : target[at] < thresholds[at]);
      const votes = isAbove ? members - below[at] - ties[at] : below[at];
      sample[happened * (members + 1) + votes] += weights[at];
      if (climateProbabilities) sample[2 * (members + 1)] += weights[at] * (climateProbabilities[at] - happened) ** 2;
    }
    this.sums.add(sample);
  }

  summary(): EventScore {
    const table = new Table(this.members, this.sums.means);
    const skill = ({ brier, climateBrier, uncertainty }: Table) => {
      const reference = this.hasClimate ? climateBrier : uncertainty;
      // With one outcome alone, the reference is perfect or nearly so, and the ratio says nothing.
      return uncertainty > 0 ? 1 - brier / reference : Number.NaN;
    };
    return {
      name: this.name,
      baseRate: sumOf(table.present),
      brier: this.#estimate(({ brier }) => brier, 0, 1),
      brierSkill: this.#estimate(skill, -Infinity, 1),
      brierParts: table.brierParts,
      ignorance: this.#estimate(({ ignorance }) => ignorance, 0, Infinity),
      reliability: this.#reliability(table),
      rocArea: this.#estimate(({ rocArea }) => rocArea, 0, 1),
      roc: table.roc,
    };
  }

  #estimate(score: (table: Table) => number, least: number, most: number): MeanWithInterval {
    return this.sums.estimate((means) => score(new Table(this.members, means)), [least, most]);
  }

  #reliability(table: Table): ReliabilityBin[] {
    const steps = Math.min(this.members, MOST_RELIABILITY_BINS - 1);
    const bins = Array.from({ length: steps + 1 }, (): number[] => []);
    for (let votes = 0; votes <= this.members; votes++) bins[Math.round((votes * steps) / this.members)].push(votes);
    return bins.flatMap((counts) => {
      const { share, probability } = table.pooled(counts);
      if (!(share > 0)) return [];
      return [{ probability, frequency: this.#estimate((each) => each.pooled(counts).frequency, 0, 1), share }];
    });
  }
}
