/** Which rank holds each element. The kernels' own units of work are dealt out whole, so every bit comes out the same. */

import { stateTiles } from "../../backend/native/filters.js";
import type { Filter } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { pointOf, type StateLocations } from "../../core/locations.js";
import { localize } from "../../grids/localization/localization.js";
import { withMergedColumns } from "../../grids/localization/merged-columns.js";
import { type Communicator, NOTHING } from "../ranks/communicator.js";
import { Columns } from "./columns.js";

/** The native ETKF gives BLAS this many elements at a time: EnsembleTransform::kRowsPerCall. */
const ETKF_BLOCK_ELEMENTS = 256;
const LONGEST_RUN = 16;
const RUNS_A_RANK = 16;

/** The rank that gets one of `units`. */
type Deal = (unit: number, units: number, ranks: number) => number;

/** One stretch for each rank, as `shareOf` cuts them. The checkpoints of runs depend on this. */
export const inStretches: Deal = (unit, units, ranks) => Math.floor((unit * ranks) / units);

/** Neighbouring units share observations, so a rank takes a run of them; many runs a rank even out a patchy network. */
export const inTurns: Deal = (unit, units, ranks) =>
  Math.floor(unit / Math.max(1, Math.min(LONGEST_RUN, Math.floor(units / (RUNS_A_RANK * ranks))))) % ranks;

interface Division {
  readonly state: { readonly size: number; readonly locations?: StateLocations };
  readonly filter: Pick<Filter, "name" | "localization">;
  readonly backend: Backend;
  readonly deal: Deal;
}

/** The unit in which the filter analyses each element. Elements of different units do not affect each other's rounding. */
async function unitsOf({ state, filter, backend }: Division, communicator: Communicator): Promise<Int32Array> {
  const units = new Int32Array(state.size);
  const block = filter.name === "etkf" ? ETKF_BLOCK_ELEMENTS : 1;
  if (!filter.localization) return units.map((_, element) => Math.floor(element / block));
  if (state.locations?.geometry.kind === "custom") refuse("--mpi: a state with a custom geometry cannot be divided");
  // Tiles do not depend on the observations.
  const none = { count: 0, coordinates: NOTHING, vertical: NOTHING };
  const observationLocations = state.locations && { geometry: state.locations.geometry, ...none };
  const given = localize(filter.localization, { stateLocations: state.locations, observationLocations });
  const problem = filter.name === "letkf" ? withMergedColumns(given) : given;
  // They are as wide as the processor's vectors, so one rank decides for all.
  const tiles = communicator.rank === 0 ? await stateTiles(backend, problem) : new Float64Array(problem.state.count);
  await communicator.broadcast(tiles, 0);
  return units.map((_, element) => tiles[pointOf(problem.state, element)]);
}

export async function partition(division: Division, communicator: Communicator): Promise<Columns> {
  const { rank, size: ranks } = communicator;
  const units = await unitsOf(division, communicator);
  const count = 1 + units.reduce((last, unit) => Math.max(last, unit), 0);
  if (count < ranks) refuse(`--mpi: this grid is too small to divide among ${ranks} ranks: use at most ${count}`);
  let held = 0;
  const slots = units.map((unit) => {
    const owner = division.deal(unit, count, ranks);
    return owner === rank ? held++ : -1 - owner;
  });
  return new Columns(communicator, slots);
}
