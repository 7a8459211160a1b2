import type { SpectralGrid } from "../kernels/spectral.js";

/**
 * One shallow-water system within a model that is linearized about rest. Its u, v and Φ are sums over the state's grid
 * fields, with one weight a field, scaled so that the area mean of ½(u² + v² + Φ²/gH) is its part of the total energy.
 */
export interface VerticalMode {
  readonly name: string;
  /**
   * H. Infinity for a mode with no divergence, which has no geopotential either. 0 for a mass field that exerts no
   * force and so stands still: its winds are not read, and its energy is ½Φ².
   */
  readonly equivalentDepthMetres: number;
  readonly eastwardWind: readonly number[];
  readonly northwardWind: readonly number[];
  readonly geopotential?: readonly number[];
}

/** The vertical structure of a model on the Earth whose state is whole fields of one Gaussian grid. */
export interface NormalModes {
  readonly grid: SpectralGrid;
  readonly verticalModes: readonly VerticalMode[];
}
