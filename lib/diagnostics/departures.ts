import type { ObservationSet } from "../core/components/observations.js";
import type { PredictedMoments } from "../core/moments.js";
import { ByName, Sums } from "../core/saving/savable.js";

/** Of observation minus mean prediction, in the observations' unit. */
export interface DepartureScore {
  readonly mean: number;
  readonly rms: number;
  /** The ensemble's own spread in its predictions. */
  readonly spread: number;
  /** What `rms` is if spread and observation error are right. NaN where no such value exists. */
  readonly expectedRms: number;
}

export interface ObservationScore {
  readonly count: number;
  /** From the background: its expected square is R + HPᵇHᵀ. */
  readonly innovation: DepartureScore;
  /** From the filter's analysis. Its expected square, R − HPᵃHᵀ, needs an optimal gain: no localization, no constraint. */
  readonly residual: DepartureScore;
}

/** Where each sum of one type is. A departure has three: of itself, of its square, and of the ensemble's variance. */
const COUNT = 0;
const ERROR_VARIANCES = 1;
const INNOVATION = 2;
const RESIDUAL = 5;

function addDeparture(sums: Float64Array, at: number, departure: number, variance: number): void {
  sums[at] += departure;
  sums[at + 1] += departure * departure;
  sums[at + 2] += variance;
}

function departureScore(sums: Float64Array, at: number, sign: 1 | -1): DepartureScore {
  const count = sums[COUNT];
  const [departures, squares, variances] = sums.subarray(at);
  return {
    mean: departures / count,
    rms: Math.sqrt(squares / count),
    spread: Math.sqrt(variances / count),
    expectedRms: Math.sqrt((sums[ERROR_VARIANCES] + sign * variances) / count),
  };
}

/** Scores in observation space, by type. Every observation counts the same, whichever cycle it is in. */
export class DepartureHistory extends ByName<Sums> {
  constructor() {
    super(() => new Sums(RESIDUAL + 3));
  }

  add({ values, errorVariances, types }: ObservationSet, prior: PredictedMoments, posterior: PredictedMoments): void {
    for (let index = 0; index < values.length; index++) {
      const sums = this.of(types[index]).values;
      sums[COUNT]++;
      sums[ERROR_VARIANCES] += errorVariances[index];
      addDeparture(sums, INNOVATION, values[index] - prior.mean[index], prior.variance[index]);
      addDeparture(sums, RESIDUAL, values[index] - posterior.mean[index], posterior.variance[index]);
    }
  }

  summary(): Record<string, ObservationScore> {
    return this.map(({ values }) => ({
      count: values[COUNT],
      innovation: departureScore(values, INNOVATION, 1),
      residual: departureScore(values, RESIDUAL, -1),
    }));
  }
}
