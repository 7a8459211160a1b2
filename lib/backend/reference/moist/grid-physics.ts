import type { MoistParameters } from "../../../core/kernels/moist.js";
import type { PhysicsTime } from "../moist-physics/column.js";
import { columnPhysics } from "../moist-physics/index.js";
import type { Sphere } from "../sphere.js";
import { gridFields, spectra, toGrid, toSpectral } from "./state.js";

export interface PhysicsRates {
  /** Laid out as a spectral state. */
  readonly tendency: Float64Array;
  /** Fields in kg/m²/s. */
  readonly rain: Float64Array;
  readonly evaporation: Float64Array;
}

/** The physics of every column of a state. `factors` multiplies all that each column does. */
export function gridPhysics(
  model: MoistParameters,
  sphere: Sphere,
  state: Float64Array,
  time: PhysicsTime,
  factors?: Float64Array,
): PhysicsRates {
  const [rain, evaporation] = [0, 1].map(() => new Float64Array(sphere.points));
  if (model.physics.kind === "none") return { tendency: new Float64Array(state.length), rain, evaporation };
  // Each column is replaced by its tendencies.
  const member = toGrid(sphere, state);
  const fields = gridFields(sphere, member);
  for (let point = 0; point < sphere.points; point++) {
    const [u, v, t, q] = [fields.u, fields.v, fields.t, fields.q].map((levels) =>
      new Float64Array(levels.length).map((_, level) => levels[level][point]),
    );
    const place = {
      surfacePressure: fields.ps[point],
      sinLatitude: sphere.rows[Math.floor(point / sphere.longitudes)].sine,
      longitudeRadians: (2 * Math.PI * (point % sphere.longitudes)) / sphere.longitudes,
      surfaceGeopotential: model.surfaceGeopotential[point],
      landFraction: model.landFraction[point],
    };
    const rates = columnPhysics(model, { u, v, t, q, ...place }, time);
    const factor = factors?.[point] ?? 1;
    for (const name of ["u", "v", "t", "q"] as const) {
      for (const [level, field] of fields[name].entries()) field[point] = factor * rates[name][level];
    }
    rain[point] = factor * rates.rain;
    evaporation[point] = factor * rates.evaporation;
  }
  const tendency = toSpectral(sphere, member);
  spectra(sphere, tendency).logPressure.fill(0);
  return { tendency, rain, evaporation };
}
