/**
 * Models, and the networks that observe them.
 * @module ensda/models
 */

export type { Integrator } from "../../core/kernels/lorenz.js";
export type {
  CondensationParameters,
  ConvectionParameters,
  RadiationParameters,
  StratosphereParameters,
  SurfaceParameters,
  VerticalDiffusionParameters,
} from "../../core/kernels/moist-physics.js";
export type { StepContext, StepDerivative } from "../../models/function-derivative.js";
export type { RingOptions, SteppingOptions } from "../../models/lorenz/common.js";
export type { MoistPhysicsOptions, MoistSchemeOptions } from "../../models/moist/physics-options.js";
export type { EarthSurfaceOptions, OrographyOptions } from "../../models/moist/surface.js";
export type { SkebOptions, SpptOptions, StochasticOptions } from "../../models/stochastic/schemes.js";
export type { PatternScales } from "../../models/stochastic/spherical-patterns.js";
export type { TwoLevelPhysicsOptions } from "../../models/two-level/physics.js";
export * from "./root-models.js";
