/** Checks of a kernel's arguments, for `import * as check`. Each throws a coded error that names the argument. */
import { types } from "node:util";
import type { Ensemble } from "../ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../errors.js";

const LARGEST_INDEX = 2 ** 31 - 1;

export function object(name: string, value: unknown): void {
  if (typeof value !== "object" || value === null) {
    throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be an object`);
  }
}

/** Any number but NaN. */
export function number(name: string, value: number): void {
  if (typeof value !== "number") throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be a number`);
  if (Number.isNaN(value)) throw new EnsdaError("ENSDA_NOT_FINITE", `${name} is NaN`);
}

export function finiteNumber(name: string, value: number): void {
  number(name, value);
  if (!Number.isFinite(value)) throw new EnsdaError("ENSDA_NOT_FINITE", `${name} is ${value}`);
}

/** Infinity passes: it turns a damping time or a cutoff off. */
export function positive(name: string, value: number): void {
  number(name, value);
  if (value <= 0) refuse(`${name} must be positive, not ${value}`);
}

export function finitePositive(name: string, value: number): void {
  finiteNumber(name, value);
  positive(name, value);
}

export function integer(name: string, value: number, least: number): void {
  number(name, value);
  if (!Number.isInteger(value) || value < least || value > LARGEST_INDEX) {
    refuse(`${name} must be an integer from ${least} to ${LARGEST_INDEX}, not ${value}`);
  }
}

export function length(name: string, actual: number, expected: number): void {
  if (actual !== expected) refuseLength(`${name} is ${actual}, expected ${expected}`);
}

export function attached(name: string, array: ArrayBufferView): void {
  if (array.buffer.byteLength > 0) return;
  try {
    // Node 20 has no `detached` property, but refuses a new view of a detached buffer.
    new Uint8Array(array.buffer);
  } catch (cause) {
    throw new EnsdaError("ENSDA_DETACHED_BUFFER", `the buffer of ${name} is detached`, { cause });
  }
}

/** An array of doubles, whatever it holds. */
export function doubles(name: string, array: Float64Array, entries?: number): void {
  if (!types.isFloat64Array(array)) throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be a Float64Array`);
  attached(name, array);
  if (entries !== undefined) length(`the length of ${name}`, array.length, entries);
}

export function finiteDoubles(name: string, array: Float64Array, entries?: number): void {
  doubles(name, array, entries);
  const index = firstNonFinite(array);
  if (index >= 0) throw new EnsdaError("ENSDA_NOT_FINITE", `${name}[${index}] is ${array[index]}`);
}

export function firstNonFinite(array: Float64Array): number {
  for (let index = 0; index < array.length; index++) {
    if (!Number.isFinite(array[index])) return index;
  }
  return -1;
}

/** Indices into something that has `count` entries. */
export function indices(name: string, array: Int32Array, count: number, entries?: number): void {
  if (!types.isInt32Array(array)) throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be an Int32Array`);
  attached(name, array);
  if (entries !== undefined) length(`the length of ${name}`, array.length, entries);
  const index = array.findIndex((value) => value < 0 || value >= count);
  if (index >= 0) refuse(`${name}[${index}] is ${array[index]}, outside 0 to ${count - 1}`);
}

export interface EnsembleShape {
  readonly members?: number;
  readonly size?: number;
  readonly leastMembers?: number;
}

/** An ensemble, whatever it holds. */
export function ensemble(name: string, given: Ensemble, shape: EnsembleShape = {}): void {
  object(name, given);
  integer(`${name}.members`, given.members, shape.leastMembers ?? 1);
  integer(`${name}.size`, given.size, 0);
  doubles(`${name}.values`, given.values, given.members * given.size);
  if (shape.members !== undefined) length(`${name}.members`, given.members, shape.members);
  if (shape.size !== undefined) length(`${name}.size`, given.size, shape.size);
}

export function finiteEnsemble(name: string, given: Ensemble, shape: EnsembleShape = {}): void {
  ensemble(name, given, shape);
  const { size, values } = given;
  const index = firstNonFinite(values);
  if (index < 0) return;
  const place = `element ${index % size} of member ${Math.floor(index / size)}`;
  throw new EnsdaError("ENSDA_NOT_FINITE", `${name}: ${place} is ${values[index]}`);
}
