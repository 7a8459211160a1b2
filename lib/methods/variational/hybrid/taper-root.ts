import type { Context } from "../../../core/context.js";
import { type Ensemble, emptyEnsemble } from "../../../core/ensemble.js";
import type { LinearMap } from "../../../core/linear-map.js";
import type { Localization, Locations } from "../../../core/locations.js";
import { localize } from "../../../grids/localization/localization.js";

/** L^½, from `controlSize` numbers to a field of `points`. L has ones on its diagonal. */
export interface TaperRoot extends LinearMap {
  readonly controlSize: number;
  readonly points: number;
}

/** The taper's weights between each of the first `rows` points and all of them. */
export async function taperRows(
  localization: Localization,
  locations: Locations,
  rows: number,
  { backend, signal }: Context,
): Promise<Ensemble> {
  const { geometry, count, coordinates, vertical } = locations;
  const points = { geometry, count, coordinates, vertical };
  const problem = localize(localization, { stateLocations: points, observationLocations: points });
  const [ones, units, weights] = [1, rows, rows].map((members) => emptyEnsemble(members, count));
  ones.values.fill(1);
  for (let row = 0; row < rows; row++) units.values[row * count + row] = 1;
  await backend.modes.localizedProducts({ left: ones, right: ones }, problem, units, weights, signal);
  return weights;
}
