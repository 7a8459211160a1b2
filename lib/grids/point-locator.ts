import type { Locations } from "../core/locations.js";
import { Axis, ascendingNodes, eastOf } from "./axis.js";
import type { Locator } from "./stencil.js";

/** Positions that agree to so many digits are one: a file may have been through single precision. */
const DIGITS = 6;

/** Finds a coordinate among a lattice's. With a period, the last node is followed by the first. */
function latticeAxis(values: Float64Array, period: number): (value: number) => Axis | undefined {
  const nodes = ascendingNodes(values);
  const first = nodes[0].value;
  if (period > 0) nodes.push({ value: first + period, index: nodes[0].index });
  const axis = new Axis(nodes, { node: 0, edge: 10 ** -DIGITS * (nodes[nodes.length - 1].value - first) });
  const wrapped = (value: number) => (period > 0 ? value - period * Math.floor((value - first) / period) : value);
  return (value) => (axis.find(wrapped(value)) ? axis : undefined);
}

/**
 * Takes y and x off the sphere. Points that fill a line or a lattice are interpolated linearly along each axis. Among
 * any others, an observation must be on a point. Gives nothing if two points coincide.
 */
export function pointLocator({ geometry, count, coordinates }: Locations): Locator | undefined {
  const isSphere = geometry.kind === "sphere";
  const axes = coordinates.length / count;
  const along = (axis: number) =>
    new Float64Array(count).map((_, at) => (axis < axes ? coordinates[axes * at + axis] : 0));
  const [xs, ys] = isSphere ? [along(1), along(0)] : [along(0), along(1)];
  const keyOf = (y: number, x: number) =>
    `${y.toPrecision(DIGITS)} ${(isSphere ? eastOf(0, x) : x).toPrecision(DIGITS)}`;
  const [columns, rows] = [xs, ys].map((values) => Float64Array.from(new Set(values)));
  const isLattice = geometry.kind === "cartesian" && columns.length * rows.length === count;
  const points = new Map(Array.from(xs, (x, point) => [isLattice ? `${ys[point]} ${x}` : keyOf(ys[point], x), point]));
  if (points.size < count) return undefined;
  if (!isLattice) {
    return (y, x, stencil) => {
      const point = points.get(keyOf(y, x));
      if (point !== undefined) stencil.add(point, 1);
      return point !== undefined;
    };
  }
  const [findColumn, findRow] = [columns, rows].map((values, axis) => latticeAxis(values, geometry.periods[axis] ?? 0));
  const sidesOf = ({ lower, upper, fraction }: Axis) => [
    [lower, 1 - fraction],
    [upper, fraction],
  ];
  return (y, x, stencil) => {
    const [across, up] = [findColumn(x), findRow(y)];
    if (!across || !up) return false;
    for (const [row, rowWeight] of sidesOf(up)) {
      for (const [column, weight] of sidesOf(across))
        stencil.add(points.get(`${rows[row]} ${columns[column]}`) as number, rowWeight * weight);
    }
    return true;
  };
}
