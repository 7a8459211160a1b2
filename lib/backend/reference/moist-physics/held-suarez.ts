import { GAS_CONSTANT, HEAT_CAPACITY } from "../../../core/kernels/moist.js";
import { DAY_SECONDS, type Levels, type PhysicsColumn, type PhysicsTendencies } from "./column.js";

/** Held and Suarez (1994). */
export function heldSuarez({ sigma }: Levels, column: PhysicsColumn): PhysicsTendencies {
  const sinSquared = column.sinLatitude ** 2;
  const cosSquared = 1 - sinSquared;
  const low = sigma.map((level) => Math.max(0, (level - 0.7) / 0.3));
  const drag = (wind: number, k: number) => (-low[k] * wind) / DAY_SECONDS;
  const t = column.t.map((kelvin, k) => {
    const pressure = (sigma[k] * column.surfacePressure) / 1e5;
    const theta = 315 - 60 * sinSquared - 10 * Math.log(pressure) * cosSquared;
    const equilibrium = Math.max(200, theta * pressure ** (GAS_CONSTANT / HEAT_CAPACITY));
    const perDay = 1 / 40 + (1 / 4 - 1 / 40) * low[k] * cosSquared ** 2;
    return (perDay * (equilibrium - kelvin)) / DAY_SECONDS;
  });
  const q = new Float64Array(sigma.length);
  return { u: column.u.map(drag), v: column.v.map(drag), t, q, rain: 0, evaporation: 0, heating: 0 };
}
