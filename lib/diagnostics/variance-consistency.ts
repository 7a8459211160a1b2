import { type AnalysisView, type DiagnosticRun, refuseDiagnostic } from "../core/components/diagnostic.js";
import { refuseLength } from "../core/errors.js";
import { ByName, savable } from "../core/saving/savable.js";
import { ObservationMean, positionsByType } from "./observation-mean.js";
import type { Interval } from "./student-t.js";

/** Variances are means of the diagonal of H B Hᵀ over the observations of one type. */
export interface VarianceConsistency {
  readonly count: number;
  /** From (A − B)(O − B). */
  readonly estimated: number;
  readonly assigned: number;
  /** (estimated − assigned) / estimated: positive where B is too small. NaN unless the estimate is positive. */
  readonly vcc: number;
  /** From the estimate's own interval. Absent where that is, or where it reaches zero. */
  readonly vccInterval?: Interval;
}

function typeSums() {
  const parts = { estimated: new ObservationMean(), assigned: new ObservationMean() };
  return { ...parts, ...savable(parts) };
}

function scoreOf(sums: ReturnType<typeof typeSums>): VarianceConsistency {
  const { mean: estimated, interval } = sums.estimated.summary();
  const assigned = sums.assigned.summary().mean;
  const check = (estimate: number) => (estimate > 0 ? 1 - assigned / estimate : Number.NaN);
  const score = { count: sums.estimated.count, estimated, assigned, vcc: check(estimated) };
  return interval && interval[0] > 0 ? { ...score, vccInterval: [check(interval[0]), check(interval[1])] } : score;
}

function assignedVariances({ records, prior }: AnalysisView, isEnsembleGain: boolean): Float64Array {
  const recorded = records?.backgroundVariances;
  if (recorded?.length === prior.mean.length) return recorded;
  if (recorded) {
    refuseLength(`the filter records ${recorded.length} "backgroundVariances" for ${prior.mean.length} observations`);
  }
  if (isEnsembleGain) return prior.variance;
  return refuseDiagnostic(
    "variance-consistency",
    `the filter's B is not the ensemble's, and it records no "backgroundVariances". ` +
      `A variational analysis records them if "varianceSamples" is set, to 10 for instance`,
  );
}

/** The variance consistency check (Cardinali et al., equation 3.5), of the control's analysis where there is one. */
export function varianceConsistency(): DiagnosticRun<Readonly<Record<string, VarianceConsistency>>> {
  const byType = new ByName(typeSums);
  let isEnsembleGain = false;
  let controlBackground: Float64Array | undefined;
  return {
    ...savable({ byType }),
    async background(view) {
      isEnsembleGain = view.ensembleGain !== undefined;
      controlBackground = await view.predictControl?.();
    },
    async analysis(view) {
      const { values, types } = view.observations;
      if (values.length === 0) return;
      const assigned = assignedVariances(view, isEnsembleGain);
      const background = controlBackground ?? view.prior.mean;
      const analysis = (await view.predictControl?.()) ?? view.posterior.mean;
      const products = values.map((value, at) => (analysis[at] - background[at]) * (value - background[at]));
      for (const [type, positions] of positionsByType(types)) {
        byType.of(type).estimated.add(products, positions);
        byType.of(type).assigned.add(assigned, positions);
      }
    },
    summary: () => byType.map(scoreOf),
  };
}
