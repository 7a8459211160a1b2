/** Which rank holds each element. The kernels' own units of work are dealt out whole, so every bit comes out the same. */

import { stateTiles } from "../../backend/native/filters.js";
import { refuse } from "../../core/errors.js";
import type { StateLocations } from "../../core/locations.js";
import { localize } from "../../grids/localization/localization.js";
import type { Share } from "../../io/ensemble-file/share.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import type { Settings } from "./options.js";

/** The native ETKF gives BLAS this many elements at a time: EnsembleTransform::kRowsPerCall. */
const ELEMENTS_A_BLOCK = 256;
/** Neighbouring units share observations, so a rank takes a run of them; many runs a rank even out a patchy network. */
const LONGEST_RUN = 16;
const RUNS_A_RANK = 16;

/** A share whose negative slots say who holds the element: see `ownerOf`. */
export interface Division extends Share {
  readonly rank: number;
}

export function ownerOf({ slots, rank }: Division, element: number): number {
  return slots[element] < 0 ? -1 - slots[element] : rank;
}

export function pointOf({ pointOfElement, count }: StateLocations, element: number): number {
  return pointOfElement ? pointOfElement[element] : element % count;
}

async function unitsOf(size: number, state: StateLocations, { filter, backend }: Settings, communicator: Communicator) {
  if (!filter.localization) {
    return {
      count: Math.ceil(size / ELEMENTS_A_BLOCK),
      at: (element: number) => Math.floor(element / ELEMENTS_A_BLOCK),
    };
  }
  const none = new Float64Array(0);
  const observationLocations = { geometry: state.geometry, count: 0, coordinates: none, vertical: none };
  const localization = localize(filter.localization, { stateLocations: state, observationLocations });
  // Tiles are as wide as the processor's vectors, so one rank decides for all.
  const tiles = communicator.rank === 0 ? await stateTiles(backend, localization) : new Float64Array(state.count);
  await communicator.broadcast(tiles, 0);
  const count = 1 + tiles.reduce((last, tile) => Math.max(last, tile), 0);
  return { count, at: (element: number) => tiles[pointOf(state, element)] };
}

export async function divide(
  size: number,
  locations: StateLocations,
  settings: Settings,
  communicator: Communicator,
): Promise<Division> {
  const { rank, size: ranks } = communicator;
  const units = await unitsOf(size, locations, settings, communicator);
  if (units.count < ranks) {
    refuse(`--mpi: this grid is too small to divide among ${ranks} ranks: use at most ${units.count}`);
  }
  const run = Math.max(1, Math.min(LONGEST_RUN, Math.floor(units.count / (RUNS_A_RANK * ranks))));
  const slots = new Int32Array(size);
  let held = 0;
  for (let element = 0; element < size; element++) {
    const owner = Math.floor(units.at(element) / run) % ranks;
    slots[element] = owner === rank ? held++ : -1 - owner;
  }
  const elements = new Int32Array(held);
  for (let element = 0; element < size; element++) if (slots[element] >= 0) elements[slots[element]] = element;
  return { rank, elements, slots };
}
