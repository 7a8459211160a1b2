/** The main kernels as work of any size for any backend, each with its nominal count of floating-point operations. */

import { createBackend } from "../../backend/create.js";
import type { Model } from "../../core/components/model.js";
import { createContext } from "../../core/context.js";
import { sharedEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import { type SpectralGrid, spectrumLength } from "../../core/kernels/spectral.js";
import { quadraticGrid } from "../../grids/spectral-grid.js";
import { drawFromClimate } from "../../models/free-run.js";
import { twoLevel } from "../../models/two-level/two-level.js";
import { randomCoefficients, randomEnsemble, randomProblem } from "../doctor/samples.js";
import { meanSeconds } from "./benchmark.js";
import { ELEMENTS_A_POINT, evenlySpread, meanLocalObservations, onSphere, side, stationNetwork } from "./letkf.js";
import type { Timer } from "./timer.js";

export interface Work {
  readonly timer: Timer;
  readonly workload: string;
  readonly flops: number;
  /** What the last round computed. */
  readonly result: Float64Array;
}

export type Workload = (backend: Backend, signal?: AbortSignal) => Work;

/** Members from a model's climate, and a context of one thread in which to advance them. */
export async function climateMembers(model: Model, members: number, signal?: AbortSignal) {
  const context = createContext(createBackend({ threads: 1 }), 1, 0, signal);
  const ensemble = sharedEnsemble(members, model.size);
  await drawFromClimate(model, ensemble, context);
  return { context, ensemble };
}

/** 4 Runge–Kutta stages × 15 a tendency. */
const TRANSFORMS_A_STEP = 60;

/** One field, one way: a multiply-add for each real coefficient and pair of latitudes, and a real FFT of each row. */
export function transformFlops(truncation: number): number {
  const { latitudes, longitudes } = quadraticGrid(truncation);
  return latitudes * (spectrumLength(truncation) + 2.5 * longitudes * Math.log2(longitudes));
}

/** Random coefficients to the grid and back, in place. Only shared memory reaches a kernel without a copy. */
export function roundTripOf({ spectral }: Backend, grid: SpectralGrid, count: number, signal?: AbortSignal) {
  const coefficients = randomCoefficients(grid, count).values;
  const fields = sharedEnsemble(count, grid.latitudes * grid.longitudes).values;
  const roundTrip = async () => {
    await spectral.synthesize(grid, coefficients, fields, signal);
    await spectral.analyze(grid, fields, coefficients, signal);
  };
  return { coefficients, fields, roundTrip };
}

export function transformWork(truncation: number, count: number): Workload {
  return (backend, signal) => {
    const { fields, roundTrip } = roundTripOf(backend, quadraticGrid(truncation), count, signal);
    return {
      timer: () => meanSeconds(4, roundTrip),
      workload: `${count} fields, T${truncation}`,
      flops: 2 * count * transformFlops(truncation),
      result: fields,
    };
  };
}

export function forecastWork(truncation: number, members: number, steps: number): Workload {
  return (backend, signal) => {
    const model = twoLevel({ truncation });
    const start = randomEnsemble("start", members, model.size);
    const ensemble = sharedEnsemble(members, model.size);
    const context = { ...createContext(backend, 1, 0, signal), startHours: 0, hours: steps * Number(model.stepHours) };
    return {
      timer() {
        ensemble.values.set(start.values);
        return meanSeconds(1, async () => model.forecast(ensemble, context));
      },
      workload: `K = ${members}, T${truncation}, ${steps} ${steps === 1 ? "step" : "steps"}`,
      flops: members * steps * TRANSFORMS_A_STEP * transformFlops(truncation),
      result: ensemble.values,
    };
  };
}

export interface AnalysisSize {
  readonly members: number;
  readonly points: number;
  readonly observationsAStation: number;
}

/** At each point: the triangle of YᵀY, Yᵀd, the reduction to tridiagonal form, and each element's way there and back. */
function letkfFlops(members: number, { state }: LocalizationProblem, local: number): number {
  const solve = local * members * (members + 3) + (4 / 3) * members ** 3;
  return state.count * (solve + ELEMENTS_A_POINT * 4 * members ** 2);
}

/** A covariance and an update for each element, and each later observation, within an observation's reach. */
function ensrfFlops(members: number, localization: LocalizationProblem, local: number): number {
  const { state, observations } = localization;
  const laterPairs = (observations.count * (meanLocalObservations({ ...localization, state: observations }) - 1)) / 2;
  return 4 * members * (ELEMENTS_A_POINT * state.count * local + laterPairs);
}

export function analysisWork(filter: "ensrf" | "letkf", size: AnalysisSize): Workload {
  return ({ filters }, signal) => {
    const { members, points, observationsAStation } = size;
    const localization = stationNetwork(onSphere(evenlySpread(points)), observationsAStation);
    const problem = randomProblem(members, ELEMENTS_A_POINT * points, localization.observations.count);
    const { timer, analysis } = side(problem, (copy) => filters[filter](copy, localization, signal));
    const local = meanLocalObservations(localization);
    return {
      timer,
      workload: `K = ${members}, ${points} points, ${Math.round(local)} observations each`,
      flops: (filter === "letkf" ? letkfFlops : ensrfFlops)(members, localization, local),
      result: analysis,
    };
  };
}
