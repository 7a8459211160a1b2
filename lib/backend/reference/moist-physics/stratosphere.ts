import { HEAT_CAPACITY } from "../../../core/kernels/moist.js";
import type { StratosphereParameters } from "../../../core/kernels/moist-physics.js";
import { clamp, type Layer, relaxedShare, setWindByFriction } from "./column.js";

const EQUATOR_KELVIN = 200;
const POLE_KELVIN = 220;

/** Returns the energy added, in J/m². */
export function dampStratosphere(
  layers: Layer[],
  scheme: StratosphereParameters,
  sinLatitude: number,
  seconds: number,
): number {
  const target = EQUATOR_KELVIN + (POLE_KELVIN - EQUATOR_KELVIN) * sinLatitude ** 2;
  let energy = 0;
  for (const layer of layers) {
    const weight = clamp((0.16 - layer.sigma) / 0.08, 0, 1);
    const change = weight * relaxedShare(seconds, 24 * scheme.relaxationDays) * (target - layer.t);
    layer.t += change;
    energy += HEAT_CAPACITY * layer.mass * change;
    const kept = 1 - weight * relaxedShare(seconds, 24 * scheme.dragDays);
    setWindByFriction(layer, kept * layer.u, kept * layer.v);
  }
  return energy;
}
