/** Rules for the kernels of models and grids. A transform spreads rounding over a field, so a field has one scale. */

import type { Ensemble } from "../../core/ensemble.js";
import type { ForecastDerivative, HeightsDerivative } from "../../core/kernels/linear.js";
import type { LorenzKernels, LorenzParameters } from "../../core/kernels/lorenz.js";
import type { MoistParameters } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { RandomForcing } from "../../core/kernels/stochastic.js";
import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { pickedMembers } from "./arguments.js";
import { byRun, byVariable, LEAST_INCREMENT, type Output } from "./difference.js";
import type { BackendRules, Outputs, Rules } from "./rule.js";

/** Errors grow a few times in two days of weather, and some tens of times in two of Lorenz's time units. */
const LONGEST_SECONDS = 2 * 86_400;
const LONGEST_LORENZ_TIME = 2;

/** A state that has been through a model's transforms keeps about 13 digits, however little it has changed. */
const LEAST_SPECTRAL_CHANGE = 0.1;

const pointsOf = ({ latitudes, longitudes }: SpectralGrid): number => latitudes * longitudes;
const coefficientsOf = ({ truncation }: SpectralGrid): number => (truncation + 1) * (truncation + 2);

const fields = (name: string, values: Float64Array, length: number): Output[] => [
  { name, values, groupOf: byRun(length) },
];

const variables = (states: Ensemble, lengths: number[], leastChange?: number): Output[] => [
  { name: "states", values: states.values, groupOf: byVariable(states, lengths), leastChange },
];

/** The winds are one variable, since either component may be nothing but the other's rounding. */
const twoLevelStates = (grid: SpectralGrid, states: Ensemble, leastChange?: number): Output[] =>
  variables(states, [4 * pointsOf(grid)], leastChange);

const twoLevelForecast = (grid: SpectralGrid, states: Ensemble): Output[] =>
  twoLevelStates(grid, states, LEAST_SPECTRAL_CHANGE);

function moistForecast(model: MoistParameters, states: Ensemble): Output[] {
  const length = model.sigma.length * pointsOf(model);
  return variables(states, [2 * length, length, length], LEAST_SPECTRAL_CHANGE);
}

const lorenzForecast = (model: LorenzParameters, states: Ensemble): Output[] =>
  variables(states, model.system === "slow-fast" ? [states.size / 3, states.size / 3] : [], LEAST_INCREMENT);

const patterns = ({ skeb, sppt }: RandomForcing): Output[] =>
  [skeb, sppt].flatMap((scaled) => {
    const coefficients = scaled?.patterns.coefficients;
    return coefficients ? fields("patterns", coefficients.values, coefficients.size) : [];
  });

const weatherSpan = ({ stepSeconds }: TwoLevelParameters | MoistParameters, states: Ensemble, steps: number) => ({
  states,
  steps,
  mostSteps: Math.ceil(LONGEST_SECONDS / stepSeconds),
});

function lorenzSpan(...[model, states, steps, noise, signal]: Parameters<LorenzKernels["forecast"]>) {
  const withSteps = (fewer: number): [typeof model, Ensemble, number, typeof noise, AbortSignal?] => {
    const firstNoise = noise && pickedMembers(noise, [...Array(noise.members).keys()], (noise.size / steps) * fewer);
    return [model, states, fewer, firstNoise, signal];
  };
  return { states, steps, mostSteps: Math.ceil(LONGEST_LORENZ_TIME / model.step), withSteps };
}

const sweeps = (outputs: Outputs<[Ensemble]>): Rules<ForecastDerivative> => ({ tangent: outputs, adjoint: outputs });

const heightsSweeps = (model: SpectralGrid): Rules<HeightsDerivative> => ({
  tangent: (_states, heights) => fields("heights", heights.values, heights.size),
  adjoint: (_heights, states) => twoLevelStates(model, states),
});

export const modelRules = {
  spectral: {
    synthesize: (grid, _coefficients, values) => fields("fields", values, pointsOf(grid)),
    analyze: (grid, _fields, values) => fields("coefficients", values, coefficientsOf(grid)),
    synthesizeWinds: (grid, _coefficients, winds) => fields("winds", winds, 2 * pointsOf(grid)),
    analyzeWinds: (grid, _winds, values) => fields("coefficients", values, 2 * coefficientsOf(grid)),
  },
  twoLevel: {
    forecast: { outputs: twoLevelForecast, span: weatherSpan },
    heights: (model, _states, heights) => fields("heights", heights.values, pointsOf(model)),
    regrid: (_from, _source, to, target) => twoLevelStates(to, target),
  },
  moist: {
    forecast: {
      outputs: (model, states, _steps, { accumulate, ...forcing }) => [
        ...moistForecast(model, states),
        ...patterns(forcing),
        ...(accumulate ? fields("sums", accumulate.values, accumulate.size) : []),
      ],
      span: weatherSpan,
    },
  },
  stochastic: {
    advancePatterns: (_grid, { coefficients }) => fields("patterns", coefficients.values, coefficients.size),
    forecastTwoLevel: {
      outputs: (model, forcing, states) => [...twoLevelForecast(model, states), ...patterns(forcing)],
      span: (model, _forcing, states, steps) => weatherSpan(model, states, steps),
    },
  },
  lorenz: { forecast: { outputs: lorenzForecast, span: lorenzSpan } },
  linear: {
    twoLevel: {
      outputs: (model, _heating, states) => twoLevelForecast(model, states),
      span: (model, _heating, states, steps) => weatherSpan(model, states, steps),
      returns: (model) => sweeps((states) => twoLevelForecast(model, states)),
    },
    heights: { outputs: () => [], returns: heightsSweeps },
    lorenz: {
      outputs: lorenzForecast,
      span: lorenzSpan,
      returns: (model) => sweeps((states) => lorenzForecast(model, states)),
    },
  },
  pressureLevels: {
    interpolate: ({ surfaceHeights }, _states, { values }) => fields("fields", values, surfaceHeights.length),
  },
  sigma: {
    interpolate: ({ targetGeopotential }, _source, { values }) => fields("fields", values, targetGeopotential.length),
  },
  covariance: {
    applySpectral: ({ grid, windLevels, scalars }, _controls, states) =>
      variables(states, [2 * windLevels * pointsOf(grid), ...Array(scalars).fill(pointsOf(grid))]),
    adjointSpectral: (_root, _states, controls) => fields("controls", controls.values, controls.size),
    convolveRing: { outputs: (_stencil, _input, { values }) => [{ name: "output", values }], isSumOfProducts: true },
    scaleElements: (_factors, _input, { values }) => [{ name: "output", values }],
  },
} satisfies Partial<BackendRules>;
