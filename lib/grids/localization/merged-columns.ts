import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { StateLocations } from "../../core/locations.js";

/** Backends keep their neighbour lists for as long as they are given the same objects. */
const known = new WeakMap<StateLocations, StateLocations>();

function merge({ geometry, count, coordinates }: StateLocations, pointOfElement: Int32Array): StateLocations {
  const axes = coordinates.length / count;
  const columns = new Map<string, number>();
  const kept: number[] = [];
  const columnOfPoint = new Int32Array(count).map((_, point) => {
    const place = coordinates.subarray(axes * point, axes * (point + 1));
    const key = place.join();
    const column = columns.get(key) ?? columns.size;
    if (column === columns.size) kept.push(...place);
    columns.set(key, column);
    return column;
  });
  return {
    geometry,
    count: columns.size,
    coordinates: Float64Array.from(kept),
    // A point that does not exist stays out of range, for the backend to refuse.
    pointOfElement: pointOfElement.map((point) => columnOfPoint[point] ?? -1),
  };
}

/** With no vertical taper the points of a column weigh every observation alike, so one transform serves them all. */
export function withMergedColumns(problem: LocalizationProblem): LocalizationProblem {
  const { state, verticalTaper } = problem;
  if (verticalTaper || !state.vertical || !state.pointOfElement) return problem;
  const merged = known.get(state) ?? merge(state, state.pointOfElement);
  known.set(state, merged);
  return { ...problem, state: merged };
}
