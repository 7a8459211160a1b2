import type { FullPhysicsParameters, MoistPhysicsParameters } from "../../../core/kernels/moist-physics.js";
import {
  blackBody,
  type Layer,
  type Levels,
  layersOf,
  type PhysicsColumn,
  type PhysicsTendencies,
  type PhysicsTime,
  staticKelvin,
} from "./column.js";
import { condense } from "./condensation.js";
import { convect } from "./convection.js";
import { heldSuarez } from "./held-suarez.js";
import { insolation, season } from "./insolation.js";
import { radiate } from "./radiation.js";
import { dampStratosphere } from "./stratosphere.js";
import { exchangeWithSurface, SEA_LAG_DAYS } from "./surface.js";
import { diffuse } from "./vertical-diffusion.js";

export type { PhysicsColumn, PhysicsTendencies, PhysicsTime };

type Totals = Pick<PhysicsTendencies, "rain" | "evaporation" | "heating">;

function radiateAndExchange(
  physics: FullPhysicsParameters,
  layers: Layer[],
  place: PhysicsColumn,
  time: PhysicsTime,
): Totals {
  const seconds = time.intervalSeconds;
  const radiation =
    physics.radiation &&
    radiate(layers, physics.radiation, insolation(physics, place, time.seconds), place.sinLatitude);
  // With either scheme off, its side radiates as a black body at the air's temperature.
  const ofAir = blackBody(staticKelvin(layers[0]));
  let fluxes = { sensible: 0, evaporation: 0, emission: ofAir };
  if (physics.surface) {
    const scheme = physics.surface;
    const landAbsorbed = radiation
      ? (1 - scheme.landAlbedo) * radiation.surfaceShortwave + radiation.surfaceLongwave
      : ofAir;
    const seaSeason = season(physics, time.seconds, SEA_LAG_DAYS);
    fluxes = exchangeWithSurface(layers[0], { scheme, place, seaSeason, landAbsorbed, seconds });
  }
  const heating = fluxes.sensible + (radiation?.heat(fluxes.emission, seconds) ?? 0);
  return { rain: 0, evaporation: fluxes.evaporation, heating };
}

function applySchemes(
  physics: FullPhysicsParameters,
  layers: Layer[],
  place: PhysicsColumn,
  time: PhysicsTime,
): Totals {
  const { verticalDiffusion, convection, condensation, stratosphere } = physics;
  const seconds = time.intervalSeconds;
  const totals = radiateAndExchange(physics, layers, place, time);
  if (verticalDiffusion) diffuse(layers, verticalDiffusion, seconds);
  if (convection) totals.rain += convect(layers, convection, seconds) / seconds;
  if (condensation) totals.rain += condense(layers, condensation, seconds) / seconds;
  if (stratosphere) totals.heating += dampStratosphere(layers, stratosphere, place.sinLatitude, seconds) / seconds;
  return totals;
}

export function columnPhysics(
  model: Levels & { physics: MoistPhysicsParameters },
  column: PhysicsColumn,
  time: PhysicsTime,
): PhysicsTendencies {
  const { physics } = model;
  if (physics.kind === "held-suarez") return heldSuarez(model, column);
  const layers = layersOf(model, column);
  const totals =
    physics.kind === "full" ? applySchemes(physics, layers, column, time) : { rain: 0, evaporation: 0, heating: 0 };
  const [u, v, t, q] = (["u", "v", "t", "q"] as const).map((name) =>
    column[name].map((before, k) => (layers[k][name] - before) / time.intervalSeconds),
  );
  return { u, v, t, q, ...totals };
}
