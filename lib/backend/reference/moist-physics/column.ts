import { GAS_CONSTANT, GRAVITY, HEAT_CAPACITY, type MoistParameters } from "../../../core/kernels/moist.js";

export const LATENT_HEAT = 2.5e6;
export const LATENT_KELVIN = LATENT_HEAT / HEAT_CAPACITY;
export const STEFAN_BOLTZMANN = 5.670374419e-8;
export const DAY_SECONDS = 86_400;
const VAPOUR_GAS_CONSTANT = 461.5;

export type Levels = Pick<MoistParameters, "sigma" | "halfSigma">;

/** Profiles start at the lowest level. */
export interface PhysicsColumn {
  u: Float64Array;
  v: Float64Array;
  t: Float64Array;
  q: Float64Array;
  surfacePressure: number;
  sinLatitude: number;
  longitudeRadians: number;
  surfaceGeopotential: number;
  landFraction: number;
}

export interface PhysicsTime {
  /** At the middle of the interval. */
  seconds: number;
  intervalSeconds: number;
}

/** The profiles per second, water in kg/m²/s, and `heating` in W/m²: radiation, sensible heat and the stratosphere's. */
export interface PhysicsTendencies extends Pick<PhysicsColumn, "u" | "v" | "t" | "q"> {
  rain: number;
  evaporation: number;
  heating: number;
}

/** What the schemes change, one after another. */
export interface Layer {
  u: number;
  v: number;
  t: number;
  q: number;
  readonly sigma: number;
  readonly bottomSigma: number;
  readonly topSigma: number;
  readonly pressure: number;
  /** kg/m². */
  readonly mass: number;
  /** Above the ground, and as it was before any scheme. */
  readonly metres: number;
}

export function layersOf({ sigma, halfSigma }: Levels, column: PhysicsColumn): Layer[] {
  const { u, v, t, q, surfacePressure } = column;
  let bottomMetres = 0;
  return Array.from(sigma, (level, k) => {
    const [bottomSigma, topSigma] = [halfSigma[k], halfSigma[k + 1]];
    const scaleMetres = (GAS_CONSTANT * t[k]) / GRAVITY;
    const metres = bottomMetres + scaleMetres * Math.log(bottomSigma / level);
    bottomMetres += scaleMetres * Math.log(bottomSigma / topSigma);
    const mass = ((bottomSigma - topSigma) * surfacePressure) / GRAVITY;
    const pressure = level * surfacePressure;
    return { u: u[k], v: v[k], t: t[k], q: q[k], sigma: level, bottomSigma, topSigma, pressure, mass, metres };
  });
}

export function saturation(kelvin: number, pressure: number): { humidity: number; slope: number } {
  const scaleKelvin = LATENT_HEAT / VAPOUR_GAS_CONSTANT;
  const vapourPressure = 610.78 * Math.exp(scaleKelvin / 273.16 - scaleKelvin / kelvin);
  const humidity = ((GAS_CONSTANT / VAPOUR_GAS_CONSTANT) * vapourPressure) / pressure;
  return { humidity, slope: (humidity * scaleKelvin) / kelvin ** 2 };
}

export const blackBody = (kelvin: number) => STEFAN_BOLTZMANN * kelvin ** 4;

/** Dry static energy over cₚ: the layer's temperature if it were brought down to the ground. */
export const staticKelvin = (layer: Layer) => layer.t + (GRAVITY * layer.metres) / HEAT_CAPACITY;

export const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

export function smoothStep(value: number): number {
  const x = clamp(value, 0, 1);
  return 3 * x ** 2 - 2 * x ** 3;
}

/** The positive part of `value`, with its corner rounded over `width`. */
export function smoothRamp(value: number, width: number): number {
  if (value <= 0) return 0;
  return value < width ? value ** 2 / (2 * width) : value - width / 2;
}

/** The share of the way to its target that a relaxation goes. */
export const relaxedShare = (seconds: number, hours: number) => -Math.expm1(-seconds / (3600 * hours));

/** The kinetic energy that is lost becomes heat. */
export function setWindByFriction(layer: Layer, u: number, v: number): void {
  layer.t += (layer.u ** 2 + layer.v ** 2 - u ** 2 - v ** 2) / (2 * HEAT_CAPACITY);
  layer.u = u;
  layer.v = v;
}
