/** Comparisons of plain data, in which whatever is new passes. */

const isNested = (value) => typeof value === "object" && value !== null;

/** For numbers that are zero but for rounding. */
const NEGLIGIBLE = 1e-12;

/** Where `now` lacks a value of `old`, or has another. `tolerance` is relative. */
export function valueBreaks(old, now, { path = "", tolerance = 0, mayBeAbsent = false } = {}) {
  if (old === now || (mayBeAbsent && now === undefined)) return [];
  if (isNested(old) && isNested(now) && (!Array.isArray(old) || old.length === now.length)) {
    return Object.keys(old).flatMap((key) =>
      valueBreaks(old[key], now[key], { path: `${path}.${key}`, tolerance, mayBeAbsent }),
    );
  }
  const areNumbers = typeof old === "number" && typeof now === "number";
  if (areNumbers && tolerance > 0 && Math.abs(now - old) <= tolerance * Math.abs(old) + NEGLIGIBLE) return [];
  return [`${path}: was ${JSON.stringify(old)}, and is now ${JSON.stringify(now)}`];
}

/** What lies within these is not held here: a config has a guard of its own, and the rest come and go. */
const OPAQUE_KEYS = /\.(config|blas|notes|warnings)$/;

/** Every key within some JSON, as "path: type". A null says nothing of the type, so it gives the path alone. */
export function keysOf(value, path = "") {
  if (value === null || OPAQUE_KEYS.test(path)) return [path];
  if (!isNested(value)) return [path, `${path}: ${typeof value}`];
  const step = (key) => (Array.isArray(value) ? `${path}[]` : `${path}.${key}`);
  return [...new Set([path, ...Object.entries(value).flatMap(([key, entry]) => keysOf(entry, step(key)))])];
}

/** Without the keys that longer ones imply. */
export const leafKeys = (keys) =>
  keys.filter(
    (key) => key !== "" && !keys.some((other) => other.startsWith(key) && /^[.:[]/.test(other.slice(key.length))),
  );

export const missingFrom = (now, old) => old.filter((key) => !now.includes(key));
