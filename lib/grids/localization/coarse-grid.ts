/** Finds the grid that a state's points lie on, and thins it. Levels are never thinned. */

import { refuse } from "../../core/errors.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { Locations } from "../../core/locations.js";
import { coarseAxis, type Share } from "./coarse-axis.js";

export interface CoarseGrid {
  readonly locations: Locations;
  /** From the coarse points to all of them, linearly along each axis. */
  readonly matrix: SparseMatrix;
}

function periodsOf({ geometry }: Locations): readonly number[] {
  if (geometry.kind === "custom")
    refuse("letkf.weightStride needs a grid to interpolate on, and a custom geometry has none");
  return geometry.kind === "sphere" ? [0, 360] : geometry.periods;
}

function pointsByLevel({ count, vertical }: Locations): Map<number | undefined, number[]> {
  const levels = new Map<number | undefined, number[]>();
  for (let point = 0; point < count; point++) {
    const points = levels.get(vertical?.[point]) ?? [];
    levels.set(vertical?.[point], points);
    points.push(point);
  }
  return levels;
}

/** For one level: a function from a point to the kept points round it, each with its share. */
function cornerFinder(state: Locations, points: readonly number[], stride: number): (point: number) => Share[] {
  const periods = periodsOf(state);
  const coordinate = (point: number, axis: number) => state.coordinates[point * periods.length + axis];
  const along = (axis: number) => points.map((point) => coordinate(point, axis));
  const axes = periods.map((period, axis) => coarseAxis(along(axis), period, stride));
  const nodeOf = (point: number) =>
    axes.reduce((node, { lines, lineOf }, axis) => node * lines + lineOf(coordinate(point, axis)), 0);
  const pointAt = new Map(points.map((point) => [nodeOf(point), point]));
  const shape = axes.map(({ lines }) => lines).join(" × ");
  if (pointAt.size !== axes.reduce((nodes, { lines }) => nodes * lines, 1)) {
    const fault = `the state's ${pointAt.size} places do not fill the ${shape} grid of their coordinates`;
    refuse(
      `letkf.weightStride needs one full latitude-longitude grid, ring or cartesian grid on each level, but ${fault}`,
    );
  }
  if (stride > 1 && axes.every(({ lines }) => lines <= stride))
    refuse(`letkf.weightStride of ${stride} spans the whole grid of ${shape}`);
  return (point) => {
    let corners: Share[] = [[0, 1]];
    for (const [axis, { lines, lineOf, shares }] of axes.entries()) {
      const ends = shares[lineOf(coordinate(point, axis))];
      corners = corners.flatMap(([node, part]) =>
        ends.map(([line, share]): Share => [node * lines + line, part * share]),
      );
    }
    return corners.map(([node, share]) => [pointAt.get(node) ?? -1, share]);
  };
}

export function coarseGrid(state: Locations, stride: number): CoarseGrid {
  const axes = periodsOf(state).length;
  const levels = [...pointsByLevel(state)];
  const finders = new Map(levels.map(([level, points]) => [level, cornerFinder(state, points, stride)]));
  const indexOfKept = new Map<number, number>();
  const rowStarts = new Int32Array(state.count + 1);
  const columns: number[] = [];
  const weights: number[] = [];
  for (let point = 0; point < state.count; point++) {
    for (const [corner, share] of finders.get(state.vertical?.[point])?.(point) ?? []) {
      const index = indexOfKept.get(corner) ?? indexOfKept.size;
      indexOfKept.set(corner, index);
      columns.push(index);
      weights.push(share);
    }
    rowStarts[point + 1] = columns.length;
  }
  const kept = [...indexOfKept.keys()];
  const { geometry, coordinates, vertical } = state;
  const places = kept.flatMap((point) => [...coordinates.subarray(axes * point, axes * (point + 1))]);
  const heights = vertical && Float64Array.from(kept, (point) => vertical[point]);
  return {
    locations: { geometry, count: kept.length, coordinates: Float64Array.from(places), vertical: heights },
    matrix: { rowStarts, columns: Int32Array.from(columns), weights: Float64Array.from(weights) },
  };
}
