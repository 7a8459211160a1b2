/**
 * Analysis-error covariance singular vectors (Hamill, Snyder & Whitaker 2003). With X the perturbations and W the norm,
 * each eigenvector a of the background's K × K matrix XᵇᵀWXᵇ combines the members of the analysis before it into a
 * singular vector Xᵃa, which has evolved into Xᵇa. Its growth is ‖Xᵇa‖ / ‖Xᵃa‖.
 */

import { dotOf, sumOf } from "../core/arithmetic.js";
import type { DiagnosticRun, DiagnosticSetup, StageView } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { type Ensemble, memberOf, singleMember } from "../core/ensemble.js";
import type { Backend } from "../core/kernels/backend.js";
import { Sums, savable } from "../core/saving/savable.js";
import { ArrayMean } from "./array-mean.js";
import { heldEnsemble } from "./held-ensemble.js";
import { type PlotSlice, plotSlices, valuesAt } from "./plot-slices.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** Lists hold time means by vector, from the one that explains the most. */
export interface SingularVectors {
  /** The factor by which each vector's size grows from an analysis to the next background. */
  readonly growth: readonly number[];
  /** Each one's share of the background's variance. */
  readonly explainedVariance: readonly number[];
  /** The first entries of those two, with intervals. */
  readonly leadingGrowth: MeanWithInterval;
  readonly leadingExplainedVariance: MeanWithInterval;
  /** The analysis spread along each of its own principal axes: the singular values of √W Xᵃ / √(K − 1). */
  readonly analysisSingularValues: readonly number[];
  /** The last cycle's leading vector, at one standard deviation. Empty until there is one. */
  readonly leadingVector: readonly (Omit<PlotSlice, "elements"> & {
    readonly initial: readonly number[];
    readonly evolved: readonly number[];
  })[];
}

/** Eigenvalues of an ensemble's Gram matrix, and its eigenvectors as rows. Those that are only rounding are zero. */
class Axes {
  readonly variances: Sums;
  readonly rows: Sums;

  constructor(
    private readonly weights: Float64Array,
    private readonly members: number,
  ) {
    this.variances = new Sums(members);
    this.rows = new Sums(members * members);
  }

  async find({ backend, ensemble }: StageView): Promise<void> {
    const variances = this.variances.values;
    await backend.verification.principalAxes(ensemble, this.weights, variances, this.rows.values);
    for (let mode = 0; mode < this.members; mode++)
      if (this.axis(mode).every((entry) => entry === 0)) variances[mode] = 0;
  }

  axis(mode: number): Float64Array {
    return this.rows.values.subarray(mode * this.members, (mode + 1) * this.members);
  }

  get total(): number {
    return sumOf(this.variances.values);
  }

  /** aᵀGa for the Gram matrix G. */
  varianceAlong(combination: Float64Array): number {
    return sumOf(this.variances.values.map((variance, mode) => variance * dotOf(this.axis(mode), combination) ** 2));
  }
}

/** X a / √(K − 1). The coefficients add up to zero, so the mean drops out by itself. */
function combine(backend: Backend, ensemble: Ensemble, coefficients: Float64Array, target: Float64Array) {
  const scaled = coefficients.map((coefficient) => coefficient / Math.sqrt(ensemble.members - 1));
  return backend.modes.addCombinations(singleMember(scaled), ensemble, singleMember(target.fill(0)));
}

export function singularVectors(setup: DiagnosticSetup): DiagnosticRun<SingularVectors> {
  const { model, members } = setup;
  const { weights } = normOf(model);
  const [before, after] = [new Axes(weights, members), new Axes(weights, members)];
  const analysis = heldEnsemble(members, model.size);
  const leading = heldEnsemble(2, model.size);
  // A vector's growth exists only in cycles where it has a size at both times, so each has its own count.
  const [growthSums, growthCounts] = [new Sums(members), new Sums(members)];
  const [shares, singularValues] = [new ArrayMean(members), new ArrayMean(members)];
  const [leadingGrowth, leadingShare] = [new TimeMean(), new TimeMean()];
  const slices = plotSlices(setup);

  function addGrowth(): void {
    const negligible = 1e-12 * before.variances.values[0];
    for (const [mode, variance] of after.variances.values.entries()) {
      const initial = before.varianceAlong(after.axis(mode));
      if (initial <= negligible) continue;
      const growth = Math.sqrt(variance / initial);
      growthSums.values[mode] += growth;
      growthCounts.values[mode]++;
      if (mode === 0) leadingGrowth.add(growth);
    }
  }

  return {
    ...savable({
      ...{ variances: before.variances, axes: before.rows, analysis, leading },
      ...{ growthSums, growthCounts, shares, singularValues, leadingGrowth, leadingShare },
    }),
    async background(view) {
      if (before.total === 0) return;
      await after.find(view);
      if (after.total === 0) return;
      addGrowth();
      shares.add(after.variances.values, 1 / after.total);
      leadingShare.add(after.variances.values[0] / after.total);
      await combine(view.backend, analysis, after.axis(0), memberOf(leading, 0));
      await combine(view.backend, view.ensemble, after.axis(0), memberOf(leading, 1));
    },
    async analysis(view) {
      await before.find(view);
      singularValues.add(before.variances.values.map(Math.sqrt));
      await view.backend.ensembles.copy(view.ensemble, analysis);
    },
    summary() {
      const explainedVariance = Array.from(shares.mean).filter((share) => share > 0);
      const leadingVector = (shares.count > 0 ? slices : []).map(({ elements, ...place }) => {
        const [initial, evolved] = [0, 1].map((time) => valuesAt(elements, memberOf(leading, time)));
        return { ...place, initial, evolved };
      });
      return {
        growth: explainedVariance.map((_, mode) => growthSums.values[mode] / growthCounts.values[mode]),
        explainedVariance,
        leadingGrowth: leadingGrowth.summary(0),
        leadingExplainedVariance: leadingShare.summary(0),
        analysisSingularValues: Array.from(singularValues.mean).filter((value) => value > 0),
        leadingVector,
      };
    },
  };
}
