import { refuse } from "../../core/errors.js";
import {
  arraysInUse,
  checkAnalysis,
  checkLocalization,
  checkLocalizationOf,
  checkNoOverflow,
} from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import type { InflationField, InflationKernels } from "../../core/kernels/inflation.js";
import { pointsOfElements, pointWeigher } from "./localization.js";
import { Pacer } from "./pacer.js";
import { dot, readPerturbations, varianceOf } from "./rows.js";

function checkField(field: InflationField, size: number): void {
  check.object("field", field);
  for (const name of ["factors", "sds"] as const) {
    check.finiteDoubles(`field.${name}`, field[name], size);
    if (field[name].some((value) => value <= 0)) refuse(`field.${name} must be positive`);
  }
  for (const name of ["minimumFactor", "maximumFactor", "minimumSd"] as const)
    check.positive(`field.${name}`, field[name]);
  if (field.maximumFactor < field.minimumFactor) refuse("field.maximumFactor is below the minimum");
}

/** What one observation says of one element's inflation. */
interface Evidence {
  readonly gamma: number;
  /** Of the predictions, without inflation. */
  readonly variance: number;
  readonly errorVariance: number;
  readonly innovation: number;
}

function spreadGrowth(gamma: number, factor: number): number {
  return 1 + gamma * (Math.sqrt(factor) - 1);
}

function innovationVariance({ gamma, variance, errorVariance }: Evidence, factor: number): number {
  return spreadGrowth(gamma, factor) ** 2 * variance + errorVariance;
}

/** With g = L′/L at the mean, the step x to the mode of (1 + gx) exp(−x² / 2s²) is the small root of gx² + x − gs². */
function modeOf(evidence: Evidence, mean: number, sd: number): number {
  const { gamma, variance, innovation } = evidence;
  const theta = Math.sqrt(innovationVariance(evidence, mean));
  const thetaSlope = (variance * gamma * spreadGrowth(gamma, mean)) / (2 * theta * Math.sqrt(mean));
  const slope = (thetaSlope / theta) * ((innovation / theta) ** 2 - 1);
  return mean + (2 * slope * sd * sd) / (1 + Math.hypot(1, 2 * slope * sd));
}

function narrowedSd(evidence: Evidence, mean: number, sd: number, mode: number): number {
  const logPosterior = (factor: number): number => {
    const total = innovationVariance(evidence, factor);
    return -(Math.log(total) + evidence.innovation ** 2 / total + ((factor - mean) / sd) ** 2) / 2;
  };
  const fall = logPosterior(mode) - logPosterior(mode + sd);
  return fall > 0.5 ? sd / Math.sqrt(2 * fall) : sd;
}

function learn(field: InflationField, element: number, evidence: Evidence): void {
  const [mean, sd] = [field.factors[element], field.sds[element]];
  const mode = modeOf(evidence, mean, sd);
  if (sd > field.minimumSd && mode > 0) {
    field.sds[element] = Math.max(narrowedSd(evidence, mean, sd, mode), field.minimumSd);
  }
  field.factors[element] = Math.min(Math.max(mode, field.minimumFactor), field.maximumFactor);
}

function departuresOf({ predictions, values, errorVariances }: AnalysisProblem) {
  return Array.from(values, (value, index) => {
    const perturbations = new Float64Array(predictions.members);
    const innovation = value - readPerturbations(predictions, index, perturbations);
    return { perturbations, innovation, variance: varianceOf(perturbations), errorVariance: errorVariances[index] };
  });
}

const anderson: InflationKernels["anderson"] = async (problem, localization, field, signal) => {
  checkAnalysis(problem);
  if (localization !== undefined) checkLocalization(localization, problem);
  const { members, size } = problem.ensemble;
  checkField(field, size);
  const pacer = new Pacer(signal, { ...arraysInUse(problem, localization), factors: field.factors, sds: field.sds });
  const departures = departuresOf(problem);
  const weigh = localization && (await pointWeigher(localization, signal));
  const points = localization && pointsOfElements(localization.state, size);
  const weights = new Float64Array(departures.length).fill(1);
  const row = new Float64Array(members);
  await pacer.each(size, (element) => {
    if (points) weigh?.(points[element], weights);
    readPerturbations(problem.ensemble, element, row);
    const [spread, applied] = [Math.sqrt(varianceOf(row)), field.factors[element]];
    for (const [index, { perturbations, innovation, variance, errorVariance }] of departures.entries()) {
      if (weights[index] === 0 || spread === 0 || variance === 0) continue;
      const correlation = dot(row, perturbations, members) / ((members - 1) * spread * Math.sqrt(variance));
      const gamma = weights[index] * Math.abs(correlation);
      if (gamma === 0) continue;
      const uninflated = variance / spreadGrowth(gamma, applied) ** 2;
      learn(field, element, { gamma, variance: uninflated, errorVariance, innovation });
    }
  });
  checkNoOverflow(field.factors);
};

const localSums: InflationKernels["localSums"] = async (problem, localization, sums, signal) => {
  check.object("problem", problem);
  const { terms, stateSize } = problem;
  check.finiteEnsemble("terms", terms);
  check.integer("stateSize", stateSize, 0);
  checkLocalizationOf(localization, stateSize, terms.size);
  const { count } = localization.state;
  check.ensemble("sums", sums, { members: terms.members, size: count });
  const pacer = new Pacer(signal, { terms, sums });
  const weigh = await pointWeigher(localization, signal);
  const weights = new Float64Array(terms.size);
  await pacer.each(count, (point) => {
    weigh(point, weights);
    for (let row = 0; row < terms.members; row++) {
      sums.values[row * count + point] = dot(weights, terms.values.subarray(row * terms.size), terms.size);
    }
  });
};

export const inflationKernels: InflationKernels = { anderson, localSums };
