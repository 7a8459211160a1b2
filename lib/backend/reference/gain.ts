import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import { arraysInUse, checkAnalysis, checkLocalization, checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import type { UpdateKernels } from "../../core/kernels/updates.js";
import { factorLower, substituteTwice } from "./elimination.js";
import { observationWeigher, pointsOfElements, pointWeigher } from "./localization.js";
import { Pacer } from "./pacer.js";
import { addScaled, addToElement, dot, readPerturbations } from "./rows.js";

const MOST_LOCALIZED_OBSERVATIONS = 16_384;
/** Below this share of its diagonal entry, a pivot is mostly rounding. */
const SMALLEST_PIVOT_SHARE = 1e-11;

/** For each observation, K values in units of √((K − 1) r): Y, and each member's innovation D. */
interface Departures {
  readonly predicted: Float64Array[];
  readonly innovations: Float64Array[];
}

export const denkf: UpdateKernels["denkf"] = async (problem, localization, signal) => {
  checkAnalysis(problem);
  await applyGain(problem, departuresOf(problem, 0.5), localization, signal);
};

export const stochasticEnkf: UpdateKernels["stochasticEnkf"] = async (problem, noise, localization, signal) => {
  checkAnalysis(problem);
  const { members, size } = problem.predictions;
  check.finiteEnsemble("noise", noise, { members, size });
  const departures = departuresOf(problem, 1);
  const centred = new Float64Array(members);
  for (const [observation, row] of departures.innovations.entries()) {
    readPerturbations(noise, observation, centred);
    addScaled(row, 1 / Math.sqrt(members - 1), centred);
  }
  await applyGain(problem, departures, localization, signal);
};

/** D = d − share × Y. */
function departuresOf({ predictions, values, errorVariances }: AnalysisProblem, share: number): Departures {
  const departures: Departures = { predicted: [], innovations: [] };
  const row = new Float64Array(predictions.members);
  for (const [observation, value] of values.entries()) {
    const innovation = value - readPerturbations(predictions, observation, row);
    const unit = Math.sqrt((row.length - 1) * errorVariances[observation]);
    departures.predicted.push(row.map((y) => y / unit));
    departures.innovations.push(row.map((y) => (innovation - share * y) / unit));
  }
  return departures;
}

async function applyGain(
  problem: AnalysisProblem,
  departures: Departures,
  localization: LocalizationProblem | undefined,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (localization !== undefined) checkLocalization(localization, problem);
  const pacer = new Pacer(signal, arraysInUse(problem, localization));
  if (localization === undefined) await updateGlobally(problem.ensemble, departures, pacer);
  else await updateLocally(problem.ensemble, departures, localization, pacer, signal);
  checkNoOverflow(problem.ensemble.values);
}

/** Replaces the rows of `right` by (I + G)⁻¹ right. `lower` holds each row of G up to the diagonal, and is spoiled. */
async function solveWithIdentity(lower: Float64Array[], right: Float64Array[], pacer: Pacer): Promise<void> {
  for (const [i, row] of lower.entries()) {
    checkNoOverflow(row);
    row[i] += 1;
  }
  if (await factorLower(lower, SMALLEST_PIVOT_SHARE, pacer)) return substituteTwice(lower, right);
  throw new EnsdaError(
    "ENSDA_NUMERICAL",
    "the innovation covariance is not positive definite: the observation errors are too small beside the spread, " +
      "or the taper is not a correlation in this geometry",
  );
}

function lowerGram(rows: Float64Array[]): Float64Array[] {
  return rows.map((row, i) => Float64Array.from({ length: i + 1 }, (_, j) => dot(row, rows[j], row.length)));
}

/** The members move by X T, with T = Yᵀ (I + YYᵀ)⁻¹ D = (I + YᵀY)⁻¹ YᵀD from the smaller system. */
async function updateGlobally(ensemble: Ensemble, { predicted, innovations }: Departures, pacer: Pacer): Promise<void> {
  const { members, size } = ensemble;
  const inObservationSpace = predicted.length < members;
  if (inObservationSpace) await solveWithIdentity(lowerGram(predicted), innovations, pacer);
  const byMember = Array.from({ length: members }, (_, member) => Float64Array.from(predicted, (row) => row[member]));
  const transform = byMember.map((weights) => {
    const row = new Float64Array(members);
    for (const [observation, weight] of weights.entries()) addScaled(row, weight, innovations[observation]);
    return row;
  });
  if (!inObservationSpace) await solveWithIdentity(lowerGram(byMember), transform, pacer);
  const perturbations = new Float64Array(members);
  await pacer.each(size, (element) => {
    readPerturbations(ensemble, element, perturbations);
    for (const [member, row] of transform.entries()) addToElement(ensemble, element, perturbations[member], row);
  });
}

/** The members move by (ρ ∘ XYᵀ)(I + ρ ∘ YYᵀ)⁻¹ D. */
async function updateLocally(
  ensemble: Ensemble,
  { predicted, innovations }: Departures,
  localization: LocalizationProblem,
  pacer: Pacer,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { members, size } = ensemble;
  const count = predicted.length;
  if (count > MOST_LOCALIZED_OBSERVATIONS) {
    const limit = `and takes at most ${MOST_LOCALIZED_OBSERVATIONS}: use the letkf or the ensrf`;
    const message = `a localized gain solves one dense system in all ${count} observations, ${limit}`;
    throw new EnsdaError("ENSDA_TOO_LARGE", message);
  }
  const weights = new Float64Array(count);
  const weighObservations = await observationWeigher(localization, localization.observations, signal);
  const lower: Float64Array[] = [];
  for (const [i, row] of predicted.entries()) {
    if (pacer.due) await pacer.pause();
    weighObservations(i, weights);
    lower.push(weights.subarray(0, i + 1).map((weight, j) => weight && weight * dot(row, predicted[j], members)));
  }
  await solveWithIdentity(lower, innovations, pacer);
  const weighPoint = await pointWeigher(localization, signal);
  const points = pointsOfElements(localization.state, size);
  const perturbations = new Float64Array(members);
  await pacer.each(size, (element) => {
    weighPoint(points[element], weights);
    readPerturbations(ensemble, element, perturbations);
    for (let observation = 0; observation < count; observation++) {
      if (weights[observation] === 0) continue;
      const covariance = weights[observation] * dot(perturbations, predicted[observation], members);
      addToElement(ensemble, element, covariance, innovations[observation]);
    }
  });
}
