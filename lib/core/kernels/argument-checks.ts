import { types } from "node:util";
import type { Ensemble } from "../ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../errors.js";

const LARGEST_INDEX = 2 ** 31 - 1;

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== "object" || value === null) {
    throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be an object`);
  }
}

/** Any number but NaN. */
export function checkNumber(name: string, value: number): void {
  if (typeof value !== "number") throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be a number`);
  if (Number.isNaN(value)) throw new EnsdaError("ENSDA_NOT_FINITE", `${name} is NaN`);
}

export function checkFiniteNumber(name: string, value: number): void {
  checkNumber(name, value);
  if (!Number.isFinite(value)) throw new EnsdaError("ENSDA_NOT_FINITE", `${name} is ${value}`);
}

/** Infinity passes: it turns a damping time or a cutoff off. */
export function checkPositive(name: string, value: number): void {
  checkNumber(name, value);
  if (value <= 0) refuse(`${name} must be positive, not ${value}`);
}

export function checkFinitePositive(name: string, value: number): void {
  checkFiniteNumber(name, value);
  checkPositive(name, value);
}

export function checkInteger(name: string, value: number, least: number): void {
  checkNumber(name, value);
  if (!Number.isInteger(value) || value < least || value > LARGEST_INDEX) {
    refuse(`${name} must be an integer from ${least} to ${LARGEST_INDEX}, not ${value}`);
  }
}

export function checkLength(name: string, actual: number, expected: number): void {
  if (actual !== expected) refuseLength(`${name} is ${actual}, expected ${expected}`);
}

export function checkAttached(name: string, array: ArrayBufferView): void {
  if (array.buffer.byteLength > 0) return;
  try {
    // Node 20 has no `detached` property, but refuses a new view of a detached buffer.
    new Uint8Array(array.buffer);
  } catch (cause) {
    throw new EnsdaError("ENSDA_DETACHED_BUFFER", `the buffer of ${name} is detached`, { cause });
  }
}

/** An array of doubles, whatever it holds. */
export function checkDoubles(name: string, array: Float64Array, length?: number): void {
  if (!types.isFloat64Array(array)) throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be a Float64Array`);
  checkAttached(name, array);
  if (length !== undefined) checkLength(`the length of ${name}`, array.length, length);
}

export function checkFiniteDoubles(name: string, array: Float64Array, length?: number): void {
  checkDoubles(name, array, length);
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
export function checkIndices(name: string, array: Int32Array, count: number, length?: number): void {
  if (!types.isInt32Array(array)) throw new EnsdaError("ENSDA_INVALID_TYPE", `${name} must be an Int32Array`);
  checkAttached(name, array);
  if (length !== undefined) checkLength(`the length of ${name}`, array.length, length);
  const index = array.findIndex((value) => value < 0 || value >= count);
  if (index >= 0) refuse(`${name}[${index}] is ${array[index]}, outside 0 to ${count - 1}`);
}

export interface EnsembleShape {
  readonly members?: number;
  readonly size?: number;
  readonly leastMembers?: number;
}

/** An ensemble, whatever it holds. */
export function checkEnsemble(name: string, ensemble: Ensemble, shape: EnsembleShape = {}): void {
  checkObject(name, ensemble);
  checkInteger(`${name}.members`, ensemble.members, shape.leastMembers ?? 1);
  checkInteger(`${name}.size`, ensemble.size, 0);
  checkDoubles(`${name}.values`, ensemble.values, ensemble.members * ensemble.size);
  if (shape.members !== undefined) checkLength(`${name}.members`, ensemble.members, shape.members);
  if (shape.size !== undefined) checkLength(`${name}.size`, ensemble.size, shape.size);
}

export function checkFiniteEnsemble(name: string, ensemble: Ensemble, shape: EnsembleShape = {}): void {
  checkEnsemble(name, ensemble, shape);
  const { size, values } = ensemble;
  const index = firstNonFinite(values);
  if (index < 0) return;
  const place = `element ${index % size} of member ${Math.floor(index / size)}`;
  throw new EnsdaError("ENSDA_NOT_FINITE", `${name}: ${place} is ${values[index]}`);
}
