import { arraysInUse, checkAnalysis, checkLocalization, checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import type { FilterKernels } from "../../core/kernels/filters.js";
import { transposed } from "../../core/matrix.js";
import { observationWeigher, pointsOfElements } from "./localization.js";
import { Pacer } from "./pacer.js";
import { centre, varianceOf } from "./rows.js";

/** The serial square-root filter of Whitaker and Hamill (2002): each observation in turn updates the whole state. */
export const ensrf: FilterKernels["ensrf"] = async (problem, localization, signal) => {
  checkAnalysis(problem);
  if (localization !== undefined) checkLocalization(localization, problem);
  const pacer = new Pacer(signal, arraysInUse(problem, localization));
  const { ensemble, values, errorVariances } = problem;
  const { members, size } = ensemble;
  // Element after element, so that an element's members lie together.
  const state = transposed(ensemble).values;
  const predictions = transposed(problem.predictions).values;
  const weighState = localization && (await observationWeigher(localization, localization.state, signal));
  const weighOthers = localization && (await observationWeigher(localization, localization.observations, signal));
  // The weights from the current observation. With no localization they stay 1, and the state is one point.
  const ofPoints = new Float64Array(localization?.state.count ?? 1).fill(1);
  const ofOthers = new Float64Array(values.length).fill(1);
  const points = localization ? pointsOfElements(localization.state, size) : new Int32Array(size);
  for (let observation = 0; observation < values.length; observation++) {
    if (pacer.due) await pacer.pause();
    const predicted = predictions.slice(observation * members, (observation + 1) * members);
    const update = scalarUpdate(predicted, values[observation], errorVariances[observation]);
    weighState?.(observation, ofPoints);
    weighOthers?.(observation, ofOthers);
    for (let element = 0; element < size; element++) regress(update, ofPoints[points[element]], state, element);
    for (let later = observation + 1; later < values.length; later++) {
      regress(update, ofOthers[later], predictions, later);
    }
  }
  checkNoOverflow(state);
  ensemble.values.set(transposed({ members: size, size: members, values: state }).values);
};

/** Member k of any variable x moves by ρ (x · regressors) × shifts[k]. */
interface ScalarUpdate {
  readonly regressors: Float64Array;
  readonly shifts: Float64Array;
}

/** With s = var(h) + r, the gain is ρ cov(x, h) / s and member k moves by gain × (d − hₖ / (1 + √(r/s))). */
function scalarUpdate(predicted: Float64Array, value: number, errorVariance: number): ScalarUpdate {
  const innovation = value - centre(predicted);
  const totalVariance = varianceOf(predicted) + errorVariance;
  checkNoOverflow(Float64Array.of(totalVariance));
  const reduction = 1 / (1 + Math.sqrt(errorVariance / totalVariance));
  return {
    regressors: predicted.map((h) => h / ((predicted.length - 1) * totalVariance)),
    shifts: predicted.map((h) => innovation - reduction * h),
  };
}

function regress({ regressors, shifts }: ScalarUpdate, weight: number, rows: Float64Array, row: number): void {
  if (weight === 0) return;
  const members = shifts.length;
  const start = row * members;
  // The observation's perturbations sum to zero, so any member serves as the origin of x.
  const origin = rows[start];
  let gain = 0;
  for (let member = 1; member < members; member++) gain += (rows[start + member] - origin) * regressors[member];
  gain *= weight;
  for (let member = 0; member < members; member++) rows[start + member] += gain * shifts[member];
}
