import { type Ensemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { ClimateMoments } from "./climatology.js";
import { normalCrps, normalQuantile } from "./normal.js";

/** One forecast's scores at each element. Those that need a climate are 0 without one. */
export interface ElementScores {
  /** The squared error of the mean that the members' spread predicts. */
  readonly variance: Float64Array;
  readonly squaredError: Float64Array;
  readonly crps: Float64Array;
  readonly climateCrps: Float64Array;
  /** 1 where the climate varies, so that it has categories; and the ignorance there, in bits. */
  readonly hasCategories: Float64Array;
  readonly ignorance: Float64Array;
}

/** A forecast with its moments, and the state that it is verified against. */
export interface Verification {
  readonly backend: Backend;
  readonly ensemble: Ensemble;
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  readonly target: Float64Array;
  readonly climate?: ClimateMoments;
}

/** Scores forecasts of one shape, into arrays that the next call overwrites. The passes over members are kernels. */
export class Verifier {
  readonly #scores: ElementScores;
  readonly #scratch: readonly Float64Array[];
  readonly #pairMeans?: Ensemble;
  /** Between the climate's equally likely categories, in standard deviations. */
  readonly #edges: readonly number[];

  constructor(members: number, size: number, isPaired: boolean, categories: number) {
    const field = () => sharedEnsemble(1, size).values;
    const [variance, squaredError, crps] = [field(), field(), field()];
    this.#scores = { variance, squaredError, crps, climateCrps: field(), hasCategories: field(), ignorance: field() };
    this.#scratch = Array.from({ length: 5 }, field);
    this.#pairMeans = isPaired ? sharedEnsemble(members / 2, size) : undefined;
    this.#edges = Array.from({ length: categories - 1 }, (_, edge) => normalQuantile((edge + 1) / categories));
  }

  async score(verification: Verification): Promise<ElementScores> {
    await this.#spreadAndError(verification);
    await this.#crps(verification);
    await this.#ignorance(verification);
    return this.#scores;
  }

  /** The numbers of members below each threshold, and at it. */
  async ranks({ backend, ensemble }: Verification, thresholds: Float64Array): Promise<[Float64Array, Float64Array]> {
    const [below, ties] = this.#scratch;
    await backend.verification.ranks(ensemble, thresholds, below, ties);
    return [below, ties];
  }

  /**
   * A reliable mean has the squared error σ² + v, where v is its own sampling variance, and σ² = s² (K − 1)/K + v.
   * Independent members have v = s²/K, which gives s² (K + 1)/K. Of ± pairs, only the pairs are independent.
   */
  async #spreadAndError(verification: Verification): Promise<void> {
    const { ensemble, mean, variance, target } = verification;
    const { members } = ensemble;
    const ofDraws = this.#pairMeans ? await this.#varianceOfPairs(verification, this.#pairMeans) : variance;
    const draws = this.#pairMeans?.members ?? members;
    for (let at = 0; at < target.length; at++) {
      this.#scores.variance[at] = (variance[at] * (members - 1)) / members + (2 * ofDraws[at]) / draws;
      this.#scores.squaredError[at] = (mean[at] - target[at]) ** 2;
    }
  }

  async #varianceOfPairs({ backend, ensemble }: Verification, pairMeans: Ensemble): Promise<Float64Array> {
    for (let pair = 0; pair < pairMeans.members; pair++) {
      const [plus, minus] = [memberOf(ensemble, 2 * pair), memberOf(ensemble, 2 * pair + 1)];
      const mean = memberOf(pairMeans, pair);
      for (let at = 0; at < mean.length; at++) mean[at] = (plus[at] + minus[at]) / 2;
    }
    const [mean, variance] = this.#scratch;
    await backend.ensembles.moments(pairMeans, mean, variance);
    return variance;
  }

  async #crps({ backend, ensemble, target, climate }: Verification): Promise<void> {
    const [toTarget, betweenMembers] = this.#scratch;
    const { crps, climateCrps } = this.#scores;
    await backend.verification.distances(ensemble, target, toTarget, betweenMembers);
    const pairWeight = (ensemble.members - 1) / (2 * ensemble.members);
    for (let at = 0; at < target.length; at++) {
      crps[at] = toTarget[at] - pairWeight * betweenMembers[at];
      if (climate?.sd) climateCrps[at] = normalCrps(target[at] - climate.mean[at], climate.sd[at]);
    }
  }

  /** −log₂ of the probability of the target's category. One more member is shared among all, so none is impossible. */
  async #ignorance(verification: Verification): Promise<void> {
    const { ensemble, target, climate } = verification;
    if (!climate?.sd) return;
    const { mean, sd } = climate;
    const [, , lower, upper, underLower] = this.#scratch;
    const edges = this.#edges;
    for (let at = 0; at < target.length; at++) {
      let category = 0;
      while (category < edges.length && target[at] >= mean[at] + edges[category] * sd[at]) category++;
      lower[at] = category > 0 ? mean[at] + edges[category - 1] * sd[at] : -Number.MAX_VALUE;
      upper[at] = category < edges.length ? mean[at] + edges[category] * sd[at] : Number.MAX_VALUE;
    }
    underLower.set((await this.ranks(verification, lower))[0]);
    const [underUpper] = await this.ranks(verification, upper);
    const { hasCategories, ignorance } = this.#scores;
    for (let at = 0; at < target.length; at++) {
      const probability = (underUpper[at] - underLower[at] + 1 / (edges.length + 1)) / (ensemble.members + 1);
      hasCategories[at] = Number(sd[at] > 0);
      ignorance[at] = -hasCategories[at] * Math.log2(probability);
    }
  }
}
