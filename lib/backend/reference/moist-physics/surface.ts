import { GAS_CONSTANT, GRAVITY, HEAT_CAPACITY } from "../../../core/kernels/moist.js";
import type { SurfaceParameters } from "../../../core/kernels/moist-physics.js";
import {
  blackBody,
  LATENT_HEAT,
  type Layer,
  type PhysicsColumn,
  saturation,
  setWindByFriction,
  staticKelvin,
} from "./column.js";

export const SEA_LAG_DAYS = 45;
const GUST_METRES_PER_SECOND = 5;
const SEA_SEASON_KELVIN = 7;
const LAPSE_KELVIN_PER_METRE = 0.0065;
/** W/m²/K. */
const SOIL_CONDUCTANCE = 6;

/** Upward. Evaporation is in kg/m²/s, and the others in W/m². */
interface SurfaceFluxes {
  sensible: number;
  evaporation: number;
  emission: number;
}

interface Exchange {
  scheme: SurfaceParameters;
  place: PhysicsColumn;
  seaSeason: number;
  /** The radiation that land takes in, in W/m². */
  landAbsorbed: number;
  seconds: number;
}

/** Of the sea, and of the deep soil under land. */
function groundKelvin({ scheme, place: { sinLatitude, surfaceGeopotential }, seaSeason }: Exchange): number {
  const zonal = scheme.seaEquatorKelvin - (scheme.seaContrastKelvin * (sinLatitude ** 2 + sinLatitude ** 4)) / 2;
  return zonal + SEA_SEASON_KELVIN * seaSeason * sinLatitude - (LAPSE_KELVIN_PER_METRE * surfaceGeopotential) / GRAVITY;
}

/** ρ C |V| in kg/m²/s, for a backward step. */
function conductance(air: Layer, coefficient: number, { place, seconds }: Exchange): number {
  const density = place.surfacePressure / (GAS_CONSTANT * staticKelvin(air));
  const explicit = density * coefficient * Math.hypot(air.u, air.v, GUST_METRES_PER_SECOND);
  return explicit / (1 + (explicit * seconds) / air.mass);
}

function seaFluxes(air: Layer, exchange: Exchange): SurfaceFluxes {
  const flow = conductance(air, exchange.scheme.seaExchange, exchange);
  const kelvin = groundKelvin(exchange);
  return {
    sensible: HEAT_CAPACITY * flow * (kelvin - staticKelvin(air)),
    evaporation: flow * (saturation(kelvin, exchange.place.surfacePressure).humidity - air.q),
    emission: blackBody(kelvin),
  };
}

function landFluxes(air: Layer, exchange: Exchange): SurfaceFluxes {
  const flow = conductance(air, exchange.scheme.landExchange, exchange);
  const kelvin = staticKelvin(air);
  const { humidity, slope } = saturation(kelvin, exchange.place.surfacePressure);
  const fluxesAt = (skinExcess: number) => ({
    sensible: HEAT_CAPACITY * flow * skinExcess,
    evaporation: exchange.scheme.landWetness * flow * (humidity + slope * skinExcess - air.q),
    emission: blackBody(kelvin) * (1 + (4 * skinExcess) / kelvin),
  });
  const loss = (skinExcess: number) => {
    const { sensible, evaporation, emission } = fluxesAt(skinExcess);
    const intoSoil = SOIL_CONDUCTANCE * (kelvin + skinExcess - groundKelvin(exchange));
    return sensible + LATENT_HEAT * evaporation + emission + intoSoil;
  };
  return fluxesAt((exchange.landAbsorbed - loss(0)) / (loss(1) - loss(0)));
}

/** Changes the lowest layer. */
export function exchangeWithSurface(air: Layer, exchange: Exchange): SurfaceFluxes {
  const { scheme, place, seconds } = exchange;
  const blend = (ofSea: number, ofLand: number) => (1 - place.landFraction) * ofSea + place.landFraction * ofLand;
  const [sea, land] = [seaFluxes(air, exchange), landFluxes(air, exchange)];
  const sensible = blend(sea.sensible, land.sensible);
  const evaporation = blend(sea.evaporation, land.evaporation);
  const kept = 1 - (seconds * conductance(air, blend(scheme.seaDrag, scheme.landDrag), exchange)) / air.mass;
  air.t += (seconds * sensible) / (HEAT_CAPACITY * air.mass);
  air.q += (seconds * evaporation) / air.mass;
  setWindByFriction(air, kept * air.u, kept * air.v);
  return { sensible, evaporation, emission: blend(sea.emission, land.emission) };
}
