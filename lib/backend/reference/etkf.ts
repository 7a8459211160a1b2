import { arraysInUse, checkAnalysis, checkLocalization, checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import type { AnalysisProblem, FilterKernels } from "../../core/kernels/filters.js";
import { EnsembleTransform } from "./ensemble-transform.js";
import { pointsOfElements, pointWeigher } from "./localization.js";
import { Pacer } from "./pacer.js";
import { addToElement, readPerturbations } from "./rows.js";

/** One transform for the whole state. */
export async function etkf(problem: AnalysisProblem, signal?: AbortSignal): Promise<void> {
  checkAnalysis(problem);
  const analyze = transformAnalysis(problem, new Pacer(signal, arraysInUse(problem)));
  await analyze(Array(problem.ensemble.size).keys(), new Float64Array(problem.values.length).fill(1));
  checkNoOverflow(problem.ensemble.values);
}

/** One transform a point, with each observation's inverse variance multiplied by its weight there. */
export const letkf: FilterKernels["letkf"] = async (problem, localization, signal) => {
  checkAnalysis(problem);
  checkLocalization(localization, problem);
  const pacer = new Pacer(signal, arraysInUse(problem, localization));
  const { state, observations } = localization;
  const analyze = transformAnalysis(problem, pacer);
  const weigh = await pointWeigher(localization, signal);
  const weights = new Float64Array(observations.count);
  const elementsAt = Array.from({ length: state.count }, (): number[] => []);
  for (const [element, point] of pointsOfElements(state, problem.ensemble.size).entries()) {
    elementsAt[point].push(element);
  }
  for (const [point, elements] of elementsAt.entries()) {
    if (pacer.due) await pacer.pause();
    if (elements.length === 0) continue;
    weigh(point, weights);
    await analyze(elements, weights);
  }
  checkNoOverflow(problem.ensemble.values);
};

/** A function that analyses some elements, given a weight for each observation. */
function transformAnalysis({ ensemble, predictions, values, errorVariances }: AnalysisProblem, pacer: Pacer) {
  const { members } = ensemble;
  const transform = new EnsembleTransform(members);
  const perturbations = new Float64Array(members);
  const increments = new Float64Array(members);
  // Each observation's predicted perturbations, then its innovation.
  const rows = Array.from(values, (value, observation) => {
    const row = new Float64Array(members + 1);
    row[members] = value - readPerturbations(predictions, observation, row.subarray(0, members));
    return row;
  });
  return async (elements: Iterable<number>, weights: Float64Array): Promise<void> => {
    if (weights.every((weight) => weight === 0)) return;
    transform.reset();
    for (let observation = 0; observation < rows.length; observation++) {
      if (weights[observation] === 0) continue;
      if (pacer.due) await pacer.pause();
      transform.addObservation(rows[observation], Math.sqrt(weights[observation] / errorVariances[observation]));
    }
    await transform.diagonalize(pacer);
    for (const element of elements) {
      if (pacer.due) await pacer.pause();
      readPerturbations(ensemble, element, perturbations);
      transform.increments(perturbations, increments);
      addToElement(ensemble, element, 1, increments);
    }
  };
}
