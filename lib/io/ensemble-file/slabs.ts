import { setImmediate } from "node:timers/promises";
import { dotOf } from "../../core/arithmetic.js";
import { throwIfAborted } from "../../core/errors.js";
import { valueCount } from "../netcdf/header.js";
import type { Slab } from "../netcdf/netcdf-file.js";

/** 2 MB of doubles: large enough to hide the cost of a call, small enough to stay in cache. */
const USUAL_SLAB_VALUES = 2 ** 18;
/** A compressed chunk is best read whole, or it is inflated again for each part. This much is allowed for that. */
const LARGEST_SLAB_VALUES = 2 ** 22;

/** Whole chunks, as many as fit, growing from the dimension that varies fastest. */
function slabShape(extent: readonly number[], chunks: readonly number[] | undefined): number[] {
  const shape = extent.map((length, axis) => Math.min(length, chunks?.[axis] ?? 1));
  for (let axis = 0; valueCount(shape) > LARGEST_SLAB_VALUES; axis++) {
    shape[axis] = Math.max(1, Math.floor(LARGEST_SLAB_VALUES / valueCount(shape.slice(axis + 1))));
  }
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const repeats = Math.max(1, Math.floor(USUAL_SLAB_VALUES / valueCount(shape)));
    shape[axis] = Math.min(extent[axis], shape[axis] * repeats);
  }
  return shape;
}

/** Covers an array of shape `extent` with slabs of bounded size. */
export function* slabsCovering(extent: readonly number[], chunks: readonly number[] | undefined): Generator<Slab> {
  if (valueCount(extent) === 0) return;
  const shape = slabShape(extent, chunks);
  const across = extent.map((length, axis) => Math.ceil(length / shape[axis]));
  for (let index = 0; index < valueCount(across); index++) {
    const start = shape.map(
      (step, axis) => (Math.floor(index / valueCount(across.slice(axis + 1))) % across[axis]) * step,
    );
    yield { start, count: shape.map((step, axis) => Math.min(step, extent[axis] - start[axis])) };
  }
}

/** The same, letting the event loop run before each. */
export async function* slabsOf(extent: readonly number[], chunks?: readonly number[], signal?: AbortSignal) {
  for (const slab of slabsCovering(extent, chunks)) {
    await setImmediate();
    throwIfAborted(signal);
    yield slab;
  }
}

export function shifted(slab: Slab, origin: readonly number[]): Slab {
  return { start: slab.start.map((index, axis) => index + origin[axis]), count: slab.count };
}

/** One buffer for every slab, so that memory does not wait on the garbage collector. */
export class SlabBuffer {
  private values = new Float64Array(0);

  sizedFor(slab: Slab): Float64Array {
    const length = valueCount(slab.count);
    if (length > this.values.length) this.values = new Float64Array(length);
    return this.values.subarray(0, length);
  }
}

/** A stretch of a slab along its last dimension, and where it lies in a field and in the ensemble. */
export interface Run {
  readonly length: number;
  readonly cellStep: number;
  readonly valueStep: number;
  /** Of the first value: its index in the slab, its cell of the field, and its index among the ensemble's values. */
  position: number;
  cell: number;
  value: number;
}

/** Where a variable's dimensions lead in a field, and among the ensemble's values from `origin`. */
export interface Placement {
  readonly cellStrides: readonly number[];
  readonly valueStrides: readonly number[];
  readonly origin: number;
}

/** Visits a slab in the file's order. The run object is reused. */
export function forEachRun(slab: Slab, placement: Placement, visit: (run: Readonly<Run>) => void): void {
  const { start, count } = slab;
  const { cellStrides, valueStrides, origin } = placement;
  const longAxis = count.findLastIndex((length) => length > 1);
  const last = Math.max(0, longAxis);
  const run: Run = {
    length: count[last],
    cellStep: cellStrides[last],
    valueStep: valueStrides[last],
    position: 0,
    cell: dotOf(start, cellStrides),
    value: origin + dotOf(start, valueStrides),
  };
  const counters = count.map(() => 0);
  for (const total = valueCount(count); run.position < total; run.position += run.length) {
    visit(run);
    for (let axis = last - 1; axis >= 0; axis--) {
      const carries = ++counters[axis] === count[axis];
      const steps = carries ? 1 - count[axis] : 1;
      run.cell += steps * cellStrides[axis];
      run.value += steps * valueStrides[axis];
      if (!carries) break;
      counters[axis] = 0;
    }
  }
}
