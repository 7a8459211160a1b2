import { GRAVITY } from "../../../core/kernels/moist.js";
import type { Sphere } from "../sphere.js";
import { globalMean, spectra } from "./state.js";
import { type Vertical, weightedSum } from "./vertical.js";

/** Global means. */
export interface Contents {
  readonly pascals: number;
  /** In kg/m². */
  readonly water: number;
}

export function contentsOf(sphere: Sphere, { thickness }: Vertical, state: Float64Array): Contents {
  const { q, logPressure } = spectra(sphere, state);
  const pressure = sphere.synthesize(logPressure).map(Math.exp);
  const water = sphere.synthesize(weightedSum(thickness, q)).map((each, at) => (each * pressure[at]) / GRAVITY);
  return { pascals: globalMean(sphere, pressure), water: globalMean(sphere, water) };
}

/** Brings a state's mass and water to a target, and returns what that added. */
export function fix(sphere: Sphere, vertical: Vertical, state: Float64Array, target: Contents): Contents {
  const { q, logPressure } = spectra(sphere, state);
  const found = contentsOf(sphere, vertical, state);
  logPressure[0] += Math.log(target.pascals / found.pascals);
  const water = (found.water * target.pascals) / found.pascals;
  const factor = water > 0 && target.water > 0 ? target.water / water : 1;
  for (const level of q) level.set(level.map((each) => factor * each));
  return { pascals: target.pascals - found.pascals, water: factor * water - found.water };
}
