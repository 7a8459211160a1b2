/** A kernel's arguments are plain data: numbers, typed arrays, and objects and lists of those. */
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";

const KEY_WORDS = 4;

/** Locations are never written, and backends know them by their identity. A signal must stay itself too. */
function isContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return !(ArrayBuffer.isView(value) || value instanceof AbortSignal || "geometry" in value);
}

function isEnsemble(value: unknown): value is Ensemble {
  return isContainer(value) && "members" in value && "values" in value && value.values instanceof Float64Array;
}

/** Rebuilds arguments with whatever `replace` gives in place of a part. */
function rebuilt<Value>(value: Value, replace: (part: unknown, key: string) => unknown, key = ""): Value {
  const replacement = replace(value, key);
  if (replacement !== undefined) return replacement as Value;
  if (!isContainer(value)) return value;
  if (Array.isArray(value)) return value.map((part) => rebuilt(part, replace)) as Value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, rebuilt(part, replace, name)])) as Value;
}

/** With its own copy of every array of doubles. An array that was given twice is still one array. */
export function copied<Args>(args: Args, copy = (values: Float64Array): Float64Array => values.slice()): Args {
  const copies = new Map<Float64Array, Float64Array>();
  return rebuilt(args, (part) => {
    if (!(part instanceof Float64Array)) return undefined;
    if (!copies.has(part)) copies.set(part, copy(part));
    return copies.get(part);
  });
}

export function countValues(value: unknown): number {
  if (value instanceof Float64Array) return value.length;
  return isContainer(value) ? Object.values(value).reduce((sum: number, part) => sum + countValues(part), 0) : 0;
}

/** The first `size` elements of some members. */
export function pickedMembers(ensemble: Ensemble, picks: readonly number[], size = ensemble.size): Ensemble {
  const picked = emptyEnsemble(picks.length, size);
  for (const [at, member] of picks.entries()) memberOf(picked, at).set(memberOf(ensemble, member).subarray(0, size));
  return picked;
}

/** A forecast's arguments for some of its members: their states, patterns, random keys and sums. */
export function forMembers<Args>(args: Args, picks: readonly number[]): Args {
  return rebuilt(args, (part, key) => {
    if (isEnsemble(part)) return pickedMembers(part, picks);
    if (key !== "keys" || !(part instanceof Float64Array)) return undefined;
    return pickedMembers({ members: part.length / KEY_WORDS, size: KEY_WORDS, values: part }, picks).values;
  });
}
