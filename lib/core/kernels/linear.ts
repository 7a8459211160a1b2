import type { Ensemble } from "../ensemble.js";
import type { LorenzParameters } from "./lorenz.js";
import type { ImposedHeating } from "./stochastic.js";
import type { TwoLevelParameters } from "./two-level.js";

/** The derivative of a forecast and its plain transpose. Both work in place. */
export interface ForecastDerivative {
  tangent(ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
  adjoint(ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
}

/** The derivative of `twoLevel.heights` and its plain transpose. Both fill their second ensemble. */
export interface HeightsDerivative {
  tangent(ensemble: Ensemble, heights: Ensemble, signal?: AbortSignal): Promise<void>;
  adjoint(heights: Ensemble, ensemble: Ensemble, signal?: AbortSignal): Promise<void>;
}

/**
 * Exact derivatives of other kernels, about the members of `ensemble`. A derivative keeps its own copy of all that it
 * needs. It takes one member for each of those, or any number if there was only one.
 */
export interface LinearKernels {
  /** Steps in place, as `twoLevel.forecast` does, or `stochastic.forecastTwoLevel` with only a heating. */
  twoLevel(
    model: TwoLevelParameters,
    heating: ImposedHeating | undefined,
    ensemble: Ensemble,
    steps: number,
    signal?: AbortSignal,
  ): Promise<ForecastDerivative>;
  heights(model: TwoLevelParameters, ensemble: Ensemble, signal?: AbortSignal): Promise<HeightsDerivative>;
  /** Steps in place, as `lorenz.forecast` does. */
  lorenz(
    model: LorenzParameters,
    ensemble: Ensemble,
    steps: number,
    noise: Ensemble | undefined,
    signal?: AbortSignal,
  ): Promise<ForecastDerivative>;
}
