import type { RandomStream } from "../../core/random.js";
import type { Settings } from "../sweep/grid.js";
import type { TuneRange } from "./tune-result.js";

/** One key's values, laid along the interval from 0 to 1. */
export interface Axis {
  readonly key: string;
  /** How many values it has. */
  readonly size: number;
  /** Whether neighbours have similar scores, as numbers do and names do not. */
  readonly ordered: boolean;
  valueAt(position: number): unknown;
  positionOf(value: unknown): number;
  /** Which end a value is at, if better ones may lie beyond it. */
  edgeOf(value: unknown): "lower" | "upper" | undefined;
}

/** A place in the unit cube, with one coordinate for each axis. */
export type Point = readonly number[];

export interface Candidate {
  /** Equal for equal settings. */
  readonly id: string;
  readonly settings: Settings;
  readonly point: Point;
}

/** A range is resolved to at least this many values, which keeps them short enough to read. */
const RANGE_STEPS = 200;
const EDGE_SHARE = 0.05;

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

function listAxis(key: string, given: readonly unknown[]): Axis {
  const ordered = given.every((value) => typeof value === "number");
  const values = ordered ? given.toSorted((a, b) => Number(a) - Number(b)) : given;
  const size = values.length;
  return {
    key,
    size,
    ordered,
    valueAt: (position) => values[clamp(Math.floor(position * size), 0, size - 1)],
    positionOf: (value) => (values.indexOf(value) + 0.5) / size,
    edgeOf(value) {
      if (!ordered || size < 2) return undefined;
      if (value === values[0]) return "lower";
      return value === values[size - 1] ? "upper" : undefined;
    },
  };
}

function rangeAxis(key: string, { from, to, log, integer }: TuneRange): Axis {
  const scaled = log ? Math.log : (value: number) => value;
  const width = scaled(to) - scaled(from);
  const positionOf = (value: unknown): number => (scaled(Number(value)) - scaled(from)) / width;
  const rounded = (value: number): number => {
    if (integer) return Math.round(value);
    const step = 10 ** Math.floor(Math.log10(((log ? value : 1) * width) / RANGE_STEPS));
    return Number((Math.round(value / step) * step).toPrecision(15));
  };
  return {
    key,
    size: integer ? to - from + 1 : Number.POSITIVE_INFINITY,
    ordered: true,
    valueAt(position) {
      if (position <= 0 || position >= 1) return position <= 0 ? from : to;
      return clamp(rounded(log ? from * Math.exp(position * width) : from + position * width), from, to);
    },
    positionOf,
    edgeOf(value) {
      if (positionOf(value) <= EDGE_SHARE) return "lower";
      return positionOf(value) >= 1 - EDGE_SHARE ? "upper" : undefined;
    },
  };
}

/**
 * Points that fill a cube evenly however many are taken: multiples of the powers of 1/φ, where φ^(d+1) = φ + 1
 * generalises the golden ratio, from a random start.
 */
export function* evenPoints(dimensions: number, count: number, random: RandomStream): Generator<Point> {
  let ratio = 2;
  for (let iteration = 0; iteration < 40; iteration++) ratio = (1 + ratio) ** (1 / (dimensions + 1));
  const start = Array.from({ length: dimensions }, () => random.uniform());
  for (let index = 0; index < count; index++) {
    yield start.map((offset, axis) => (offset + index / ratio ** (axis + 1)) % 1);
  }
}

/** Everything that a tuning may try. */
export class Space {
  readonly axes: readonly Axis[];
  readonly size: number;

  constructor(vary: Readonly<Record<string, readonly unknown[] | TuneRange>>) {
    this.axes = Object.entries(vary).map(([key, values]) =>
      "from" in values ? rangeAxis(key, values) : listAxis(key, values),
    );
    this.size = this.axes.reduce((size, axis) => size * axis.size, 1);
  }

  /** The nearest setting that the axes allow. */
  at(point: Point): Candidate {
    const values = this.axes.map((axis, index) => axis.valueAt(point[index]));
    return {
      id: JSON.stringify(values),
      settings: Object.fromEntries(this.axes.map(({ key }, index) => [key, values[index]])),
      point: this.axes.map((axis, index) => axis.positionOf(values[index])),
    };
  }

  /** Up to `count` different settings, spread over the whole space. */
  spread(count: number, random: RandomStream): Candidate[] {
    const found = new Map<string, Candidate>();
    for (const point of evenPoints(this.axes.length, 1000 * count, random)) {
      const candidate = this.at(point);
      found.set(candidate.id, candidate);
      if (found.size === count) break;
    }
    return [...found.values()];
  }

  /** Infinite between settings that differ in an unordered value. */
  distance(a: Point, b: Point): number {
    const apart = this.axes.some(({ ordered }, index) => !ordered && a[index] !== b[index]);
    return apart ? Number.POSITIVE_INFINITY : Math.hypot(...a.map((position, index) => position - b[index]));
  }
}
