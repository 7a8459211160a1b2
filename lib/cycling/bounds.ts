import { z } from "zod";
import type { Ensemble } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import { oneOrEachSchema } from "../core/numbers.js";

/** Limits on a run of state elements: one number for them all, or one each. */
export interface Bound {
  /** The run's first element. Default 0. */
  offset?: number;
  /** Default: to the end of the state. */
  size?: number;
  min?: number | ArrayLike<number>;
  max?: number | ArrayLike<number>;
}

export const boundSchema = z.strictObject({
  offset: z.int().min(0).default(0),
  size: z.int().min(0).optional(),
  min: oneOrEachSchema("a number or -Infinity", (value) => value < Infinity).prefault(-Infinity),
  max: oneOrEachSchema("a number or Infinity", (value) => value > -Infinity).prefault(Infinity),
});

type CheckedBound = Required<z.output<typeof boundSchema>>;

const limitAt = (limits: Float64Array, index: number): number => limits[limits.length === 1 ? 0 : index];

export function checkBound(name: string, bound: z.output<typeof boundSchema>, stateSize: number): CheckedBound {
  const { offset, size = Math.max(0, stateSize - offset), min, max } = bound;
  if (offset + size > stateSize) refuseLength(`${name} ends at ${offset + size}, beyond a state of ${stateSize}`);
  if ([min, max].some(({ length }) => length !== 1 && length !== size)) {
    refuseLength(`${name}: min and max must each be one number, or ${size}`);
  }
  for (let index = 0; index < Math.max(min.length, max.length); index++) {
    const [low, high] = [limitAt(min, index), limitAt(max, index)];
    if (low > high) refuse(`${name}: min ${low} is above max ${high}`);
  }
  return { offset, size, min, max };
}

/** Moves every value outside the bound onto it, and returns how many there were. */
export function clamp(
  { members, size: stateSize, values }: Ensemble,
  { offset, size, min, max }: CheckedBound,
): number {
  let moved = 0;
  for (let member = 0; member < members; member++) {
    const start = member * stateSize + offset;
    for (let index = 0; index < size; index++) {
      const value = values[start + index];
      const low = limitAt(min, index);
      const high = limitAt(max, index);
      if (!(value < low || value > high)) continue;
      values[start + index] = value < low ? low : high;
      moved++;
    }
  }
  return moved;
}
