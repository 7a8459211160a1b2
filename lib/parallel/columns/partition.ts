import { stateTiles } from "../../backend/native/filters.js";
import type { Filter } from "../../core/components/filter.js";
import type { Model } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { StateLocations } from "../../core/locations.js";
import { localize } from "../../grids/localization/localization.js";
import { withMergedColumns } from "../../grids/localization/merged-columns.js";
import { shareOf } from "../ranks/communicator.js";

export const pointOf = ({ pointOfElement, count }: StateLocations, element: number): number =>
  pointOfElement?.[element] ?? element % count;

/** The tile in which the filter analyses each element. With no localization, no element affects another's rounding. */
async function tilesOfElements({ size, locations }: Model, filter: Filter, backend: Backend): Promise<Int32Array> {
  const tiles = new Int32Array(size);
  if (!filter.localization) return tiles.map((_, element) => element);
  // Tiles do not depend on the observations, so the state's points stand in for them.
  const given = localize(filter.localization, { stateLocations: locations, observationLocations: locations });
  const problem = filter.name === "letkf" ? withMergedColumns(given) : given;
  const tileOfPoint = await stateTiles(backend, problem);
  return tiles.map((_, element) => tileOfPoint[pointOf(problem.state, element)]);
}

/** Each rank's elements, rising. A rank takes whole tiles of the filter, which then round as they do in one process. */
export async function partitionElements(
  model: Model,
  filter: Filter,
  ranks: number,
  backend: Backend,
): Promise<Int32Array[]> {
  const tiles = await tilesOfElements(model, filter, backend);
  const tileCount = 1 + tiles.reduce((last, tile) => Math.max(last, tile), 0);
  if (tileCount < ranks) {
    refuse(`--mpi: the filter divides ${model.name} into ${tileCount} parts, too few for ${ranks} ranks`);
  }
  const rankOfTile = new Int32Array(tileCount);
  for (let rank = 0; rank < ranks; rank++) {
    const { start, end } = shareOf(tileCount, rank, ranks);
    rankOfTile.fill(rank, start, end);
  }
  const counts = new Int32Array(ranks);
  for (const tile of tiles) counts[rankOfTile[tile]]++;
  const elements = Array.from(counts, (count) => new Int32Array(count));
  counts.fill(0);
  for (let element = 0; element < tiles.length; element++) {
    const rank = rankOfTile[tiles[element]];
    elements[rank][counts[rank]++] = element;
  }
  return elements;
}
