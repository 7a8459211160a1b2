import { roundingDegrees, SINGLE_PRECISION_DEGREES, WIDEST_SEAM_SPACINGS } from "./stencil.js";

interface Node {
  readonly value: number;
  /** Its place in the file. */
  readonly index: number;
}

interface Tolerances {
  /** A value this close to a node is on it. */
  readonly node: number;
  /** A value this far beyond an end is on that end. */
  readonly edge: number;
}

/** No tolerance is more than this part of the spacing, however fine the grid. */
const LARGEST_SNAP = 0.01;

/** One coordinate in ascending order. `find` leaves its answer in `lower`, `upper` and `fraction`. */
export class Axis {
  readonly values: Float64Array;
  readonly indices: Int32Array;
  /** The places in the file of the nodes either side, and the weight of the upper one. */
  lower = 0;
  upper = 0;
  fraction = 0;

  constructor(
    nodes: readonly Node[],
    private readonly tolerances: Tolerances,
  ) {
    this.values = Float64Array.from(nodes, (node) => node.value);
    this.indices = Int32Array.from(nodes, (node) => node.index);
  }

  /** False beyond the ends: there is no extrapolation. */
  find(value: number): boolean {
    const { values, tolerances } = this;
    let low = 0;
    let high = values.length - 1;
    if (!(value >= values[low] - tolerances.edge && value <= values[high] + tolerances.edge)) return false;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (values[middle] <= value) low = middle;
      else high = middle;
    }
    const spacing = values[high] - values[low];
    const snap = Math.min(tolerances.node, LARGEST_SNAP * spacing);
    this.lower = this.indices[low];
    this.upper = this.indices[high];
    if (spacing === 0 || value - values[low] <= snap) this.fraction = 0;
    else this.fraction = values[high] - value <= snap ? 1 : (value - values[low]) / spacing;
    return true;
  }
}

export function ascendingNodes(values: Float64Array): Node[] {
  return Array.from(values, (value, index) => ({ value, index })).sort((a, b) => a.value - b.value);
}

function degreeTolerances(degrees: Float64Array): Tolerances {
  return { node: roundingDegrees(degrees), edge: SINGLE_PRECISION_DEGREES };
}

export function latitudeAxis(latitudes: Float64Array): Axis {
  return new Axis(ascendingNodes(latitudes), degreeTolerances(latitudes));
}

/** In [0, 360). */
export function eastOf(origin: number, longitude: number): number {
  const remainder = (longitude - origin) % 360;
  return remainder < 0 ? (remainder + 360) % 360 : remainder;
}

/** Meridians in order round the circle, without those that repeat another, as an end column may. */
function distinctMeridians(longitudes: Float64Array): Node[] {
  const nodes = ascendingNodes(longitudes.map((longitude) => eastOf(0, longitude)));
  const gaps = gapsAfter(nodes);
  const typicalGap = gaps.slice().sort()[gaps.length >> 1];
  const sameWithin = Math.min(2 * SINGLE_PRECISION_DEGREES, LARGEST_SNAP * typicalGap);
  return nodes.filter((_, place) => gaps[place] > sameWithin);
}

function gapsAfter(nodes: readonly Node[]): Float64Array {
  return Float64Array.from(nodes, ({ value }, place) => (nodes[place + 1]?.value ?? nodes[0].value + 360) - value);
}

/** Columns that are neighbours in the file may be this much farther apart than any others before the gap is a hole. */
const WIDEST_INNER_SPACINGS = 3;

/**
 * Longitudes eastward from the far side of their widest gap. That gap is the outside of a regional grid, whatever the
 * file's order and convention. On a grid that wraps it is one more cell, and the first node is repeated 360° on.
 */
export function longitudeAxis(longitudes: Float64Array): { axis: Axis; wraps: boolean } {
  const nodes = distinctMeridians(longitudes);
  const gaps = gapsAfter(nodes);
  const sorted = gaps.slice().sort();
  const widest = sorted[sorted.length - 1];
  const end = gaps.lastIndexOf(widest);
  const start = (end + 1) % nodes.length;
  const isInner = Math.abs(nodes[end].index - nodes[start].index) === 1;
  const limit = isInner ? WIDEST_INNER_SPACINGS : WIDEST_SEAM_SPACINGS;
  const wraps = widest < 180 && widest <= limit * sorted[sorted.length - 2];
  const turned = ({ value, index }: Node): Node => ({ value: value + 360, index });
  const eastward = [...nodes.slice(start), ...nodes.slice(0, start).map(turned)];
  if (wraps) eastward.push(turned(eastward[0]));
  return { axis: new Axis(eastward, degreeTolerances(longitudes)), wraps };
}
