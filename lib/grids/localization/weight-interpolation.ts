/** The LETKF solved on a coarser grid, with its weights interpolated to every point. */

import type { Context } from "../../core/context.js";
import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import { checkLocalization } from "../../core/kernels/analysis-checks.js";
import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import type { WeightInterpolation } from "../../core/kernels/updates.js";
import type { StateLocations } from "../../core/locations.js";
import { coarseGrid } from "./coarse-grid.js";

interface Plan {
  /** K elements at each coarse point. */
  readonly coarse: StateLocations;
  readonly interpolation: WeightInterpolation;
  /** Memory for the weights. An analysis takes it while it runs, so two at once never share it. */
  readonly spare: Ensemble[];
}

/** Backends keep their neighbour lists for as long as they are given the same objects. */
const plans = new WeakMap<StateLocations, Map<string, Plan>>();

function makePlan(problem: AnalysisProblem, localization: LocalizationProblem, stride: number): Plan {
  checkLocalization(localization, problem);
  const { members, size } = problem.ensemble;
  const { state, verticalTaper } = localization;
  const { locations, matrix } = coarseGrid(verticalTaper ? state : { ...state, vertical: undefined }, stride);
  const coarsePoints = new Int32Array(members * locations.count).map((_, element) => Math.floor(element / members));
  const pointOfElement = state.pointOfElement ?? new Int32Array(size).map((_, element) => element % state.count);
  return {
    coarse: { ...locations, pointOfElement: coarsePoints },
    interpolation: { points: state.count, matrix, pointOfElement },
    spare: [],
  };
}

function planFor(problem: AnalysisProblem, localization: LocalizationProblem, stride: number): Plan {
  const known = plans.get(localization.state) ?? new Map<string, Plan>();
  const key = [stride, problem.ensemble.members, problem.ensemble.size, Boolean(localization.verticalTaper)].join();
  const plan = known.get(key) ?? makePlan(problem, localization, stride);
  plans.set(localization.state, known.set(key, plan));
  return plan;
}

/** An analysis is the background times a K × K matrix at each point, so the analysis of the identity is that matrix. */
export async function interpolatedLetkf(
  problem: AnalysisProblem,
  localization: LocalizationProblem,
  stride: number,
  { backend, signal }: Pick<Context, "backend" | "signal">,
): Promise<void> {
  const { coarse, interpolation, spare } = planFor(problem, localization, stride);
  const { members } = problem.ensemble;
  const weights = spare.pop() ?? sharedEnsemble(members, members * coarse.count);
  weights.values.fill(0);
  for (let member = 0; member < members; member++) {
    for (let point = 0; point < coarse.count; point++)
      weights.values[member * weights.size + point * members + member] = 1;
  }
  await backend.filters.letkf({ ...problem, ensemble: weights }, { ...localization, state: coarse }, signal);
  await backend.updates.applyWeights(problem.ensemble, weights, interpolation, signal);
  spare.push(weights);
}
