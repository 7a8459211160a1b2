/** A free run of the moist model from 1 January, reduced to plain data. */

import { mapValues } from "../../../core/components/diagnostic.js";
import type { Model } from "../../../core/components/model.js";
import type { Context } from "../../../core/context.js";
import { sharedEnsemble } from "../../../core/ensemble.js";
import { gaussianLatitudes } from "../../../core/gaussian-grid.js";
import type { MoistParameters } from "../../../core/kernels/moist.js";
import { ArrayMean } from "../../../diagnostics/array-mean.js";
import { climateOf } from "../../../models/free-run.js";
import { layerThicknesses } from "../../../models/moist/levels.js";
import { moistParameters } from "../../../models/moist/moist.js";
import { fieldsOf } from "../../../models/moist/state.js";
import { wholeSteps } from "../../../models/steps.js";
import { zonalMeans } from "../figures.js";
import { type Budget, Budgets } from "./budgets.js";

/** The fixers act once in each forecast of this length. */
const FORECAST_HOURS = 6;
const FORECASTS_PER_DAY = 24 / FORECAST_HOURS;

/** Days of the year, counted from 0. */
const SEASONS = {
  winter: (day: number) => day < 59 || day >= 334,
  summer: (day: number) => day >= 151 && day < 243,
  annual: () => true,
};

export type Season = keyof typeof SEASONS;

/** Time means. "Winter" is December to February, and "summer" June to August. */
export interface SeasonMeans {
  /** Zonal means, level after level. */
  readonly wind: readonly number[];
  readonly kelvin: readonly number[];
  /** On the grid, in mm/day. */
  readonly rain: readonly number[];
  readonly evaporation: readonly number[];
  /** On the grid: the mean square of the change in surface pressure over 24 h, in hPa². */
  readonly storminess: readonly number[];
}

export interface Year {
  readonly seasons: Record<Season, SeasonMeans>;
  readonly mass: Budget;
  readonly water: Budget;
  /** At the end of each day. */
  readonly daily: readonly Day[];
}

export interface Day {
  /** Means over the atmosphere's σ layers, in K and J/kg. */
  readonly kelvin: number;
  readonly kineticEnergy: number;
  readonly fastestWind: number;
  /** In kg/m²: all the water, how much of it is negative, and the running sums of its budget. */
  readonly water: number;
  readonly negativeWater: number;
  readonly netEvaporation: number;
  readonly fixedWater: number;
}

function dayOf(model: MoistParameters, state: Float64Array, water: Budget): Day {
  const { u, v, t, q, ps } = fieldsOf(model, state);
  const { weights } = gaussianLatitudes(model.latitudes);
  let [kelvin, kineticEnergy, fastestSquared, negative, total] = [0, 0, 0, 0, 0];
  for (const [level, thickness] of layerThicknesses(model).entries()) {
    for (let point = 0, at = level * ps.length; point < ps.length; point++, at++) {
      const share = (thickness * weights[Math.floor(point / model.longitudes)]) / model.longitudes;
      const squared = u[at] ** 2 + v[at] ** 2;
      kelvin += share * t[at];
      kineticEnergy += (share * squared) / 2;
      fastestSquared = Math.max(fastestSquared, squared);
      negative -= share * ps[point] * Math.min(q[at], 0);
      total += share * ps[point] * q[at];
    }
  }
  return {
    kelvin,
    kineticEnergy,
    fastestWind: Math.sqrt(fastestSquared),
    water: water.last,
    negativeWater: (water.last * negative) / total,
    netEvaporation: water.gained - water.lost,
    fixedWater: water.fixed,
  };
}

/** Null if the run blows up. A season that `days` does not reach has no meaning. */
export async function runYear(model: Model, days: number, context: Context): Promise<Year | null> {
  const parameters = moistParameters(model, "moist-climate");
  const { start, spinupHours } = climateOf(model);
  const points = parameters.latitudes * parameters.longitudes;
  const [ensemble, accumulate] = [sharedEnsemble(1, model.size), sharedEnsemble(1, 2 * points + 2)];
  const state = ensemble.values;
  const hasSurvived = async (startHours: number, hours: number) => {
    accumulate.values.fill(0);
    const steps = wholeSteps(model.name, hours, parameters.stepSeconds / 3600);
    await context.backend.moist.forecast(parameters, ensemble, steps, { startHours, accumulate }, context.signal);
    return state.every(Number.isFinite);
  };
  state.set(start(context.random("start")));
  if (!(await hasSurvived(-spinupHours, spinupHours))) return null;
  const budgets = new Budgets(parameters, state);
  const sums = mapValues(SEASONS, () => seasonSums(model.size, points));
  const daily: Day[] = [];
  const { ps } = fieldsOf(parameters, state);
  for (let day = 0; day < days; day++) {
    const before = Float64Array.from(ps);
    const fluxes = new Float64Array(2 * points);
    for (let part = 0; part < FORECASTS_PER_DAY; part++) {
      if (!(await hasSurvived(24 * day + FORECAST_HOURS * part, FORECAST_HOURS))) return null;
      budgets.add(state, accumulate.values);
      for (let index = 0; index < fluxes.length; index++) fluxes[index] += accumulate.values[index];
    }
    const storminess = before.map((pascals, point) => ((ps[point] - pascals) / 100) ** 2);
    for (const [season, includes] of Object.entries(SEASONS)) {
      if (includes(day % 365))
        for (const [at, sample] of [state, fluxes, storminess].entries()) sums[season as Season][at].add(sample);
    }
    daily.push(dayOf(parameters, state, budgets.water));
  }
  const seasons = mapValues(sums, (each) => seasonMeans(parameters, each));
  return { seasons, mass: budgets.mass, water: budgets.water, daily };
}

/** The sums of one season: of the state, the fluxes and the storminess. */
const seasonSums = (size: number, points: number) => [size, 2 * points, points].map((length) => new ArrayMean(length));

function seasonMeans(model: MoistParameters, [state, fluxes, storminess]: readonly ArrayMean[]): SeasonMeans {
  const { u, t, ps } = fieldsOf(model, state.mean);
  return {
    wind: zonalMeans(model, u),
    kelvin: zonalMeans(model, t),
    rain: [...fluxes.mean.subarray(0, ps.length)],
    evaporation: [...fluxes.mean.subarray(ps.length)],
    storminess: [...storminess.mean],
  };
}
