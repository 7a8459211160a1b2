/** The moist model's physics, as both backends take it. docs/models/moist.md has the equations. */

export interface ConvectionParameters {
  relaxationHours: number;
  /** Of the profile that convection relaxes to. */
  relativeHumidity: number;
}

export interface CondensationParameters {
  relaxationHours: number;
  /** Where condensation begins. */
  relativeHumidity: number;
}

export interface RadiationParameters {
  solarWattsPerSquareMetre: number;
  /** The share of sunlight that clouds and air reflect, at the equator. */
  cloudAlbedo: number;
  /** The share of the remaining sunlight that the troposphere absorbs. */
  shortwaveAbsorption: number;
  /** Multiplies every longwave optical depth. */
  opticalDepthFactor: number;
}

export interface SurfaceParameters {
  seaEquatorKelvin: number;
  /** From the equator to the poles, in the annual mean. */
  seaContrastKelvin: number;
  /** Bulk coefficients for momentum. */
  seaDrag: number;
  landDrag: number;
  /** Bulk coefficients for heat and moisture. */
  seaExchange: number;
  landExchange: number;
  /** Evaporation from land, as a share of that from a wet surface. */
  landWetness: number;
  landAlbedo: number;
}

export interface VerticalDiffusionParameters {
  boundaryLayerSquareMetresPerSecond: number;
  /** Added wherever the air is statically unstable. */
  unstableSquareMetresPerSecond: number;
}

export interface StratosphereParameters {
  dragDays: number;
  relaxationDays: number;
}

/** A scheme that is absent is off. */
export interface FullPhysicsParameters {
  kind: "full";
  diurnalCycle: boolean;
  /** False holds the sun and the sea at `startDay`. */
  seasonalCycle: boolean;
  /** Days from 1 January, 00 UTC, to time zero. */
  startDay: number;
  convection?: ConvectionParameters | undefined;
  condensation?: CondensationParameters | undefined;
  radiation?: RadiationParameters | undefined;
  surface?: SurfaceParameters | undefined;
  verticalDiffusion?: VerticalDiffusionParameters | undefined;
  stratosphere?: StratosphereParameters | undefined;
}

export type MoistPhysicsParameters = { kind: "none" } | { kind: "held-suarez" } | FullPhysicsParameters;
