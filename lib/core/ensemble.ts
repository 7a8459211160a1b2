import { EnsdaError } from "./errors.js";
import { memoryLimitBytes } from "./host.js";

/** The longest typed array that every supported Node can make. */
const MAXIMUM_VALUES = 2 ** 32 - 1;
const MEMORY_BYTES = memoryLimitBytes();

/** Member after member: element i of member k is `values[k * size + i]`. */
export interface Ensemble {
  readonly members: number;
  readonly size: number;
  readonly values: Float64Array;
}

/** Refuses, before anything is allocated, an ensemble that this machine, container or batch job cannot hold. */
export function checkEnsembleFits(members: number, size: number): void {
  const bytes = members * size * Float64Array.BYTES_PER_ELEMENT;
  if (members * size <= MAXIMUM_VALUES && bytes <= MEMORY_BYTES) return;
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  const limit = Math.min(MEMORY_BYTES, MAXIMUM_VALUES * Float64Array.BYTES_PER_ELEMENT);
  const message = `${members} states of ${size} values take ${gigabytes(bytes)}; the limit here is ${gigabytes(limit)}`;
  throw new EnsdaError("ENSDA_TOO_LARGE", message);
}

/**
 * A zeroed ensemble in shared memory. Shared memory cannot be detached, so native threads work on it in place;
 * any other array is copied in and out. The garbage collector does not weigh it: allocate once a run, not once a cycle.
 */
export function sharedEnsemble(members: number, size: number): Ensemble {
  checkEnsembleFits(members, size);
  const bytes = members * size * Float64Array.BYTES_PER_ELEMENT;
  return { members, size, values: new Float64Array(new SharedArrayBuffer(bytes)) };
}

export function isShared({ values }: Ensemble): boolean {
  return values.buffer instanceof SharedArrayBuffer;
}

/** A zeroed ensemble in ordinary memory, for short-lived values. */
export function emptyEnsemble(members: number, size: number): Ensemble {
  return { members, size, values: new Float64Array(members * size) };
}

/** A view, not a copy, of one member. */
export function memberOf(ensemble: Ensemble, member: number): Float64Array {
  return ensemble.values.subarray(member * ensemble.size, (member + 1) * ensemble.size);
}

/** Copies a state into a member: all of it, or just `elements` where the ensemble holds no others. */
export function storeMember(ensemble: Ensemble, member: number, state: Float64Array, elements?: Int32Array): void {
  const target = memberOf(ensemble, member);
  if (!elements) target.set(state);
  else for (let index = 0; index < elements.length; index++) target[index] = state[elements[index]];
}

/** A view of one state as an ensemble of one. */
export function singleMember(state: Float64Array): Ensemble {
  return { members: 1, size: state.length, values: state };
}

export function placeColumns(part: Ensemble, whole: Ensemble, first: number): void {
  for (let member = 0; member < part.members; member++) memberOf(whole, member).set(memberOf(part, member), first);
}

export function takeColumns(whole: Ensemble, first: number, part: Ensemble): void {
  for (let member = 0; member < part.members; member++) {
    memberOf(part, member).set(memberOf(whole, member).subarray(first, first + part.size));
  }
}

/** A view of `count` members from `first` on. */
export function someMembers({ size, values }: Ensemble, first: number, count: number): Ensemble {
  return { members: count, size, values: values.subarray(first * size, (first + count) * size) };
}
