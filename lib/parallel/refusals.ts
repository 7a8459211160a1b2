import { refuse } from "../core/errors.js";

/** These update an element from the predictions and its own members, and are known to keep their bits. */
const FILTERS = ["ensrf", "letkf", "etkf"];
/** These take each element alone. */
const TREATMENTS = ["constant-inflation", "rtps", "rtpp"];

export function requireAmong(kind: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  refuse(`--mpi: the ${kind} "${name}" cannot be spread over ranks. These can: ${known.join(", ")}`);
}

/** Refuses a method that would need the whole ensemble, or would give other bits. The caller vouches for `more` treatments. */
export function checkDistributable(
  method: { filter: string; weightStride: unknown; treatments: readonly string[] },
  more: readonly string[] = [],
): void {
  requireAmong("filter", method.filter, FILTERS);
  if (Number(method.weightStride ?? 1) > 1) refuse("--mpi: weightStride interpolates across the ranks' columns");
  for (const name of method.treatments) requireAmong("treatment", name, [...TREATMENTS, ...more]);
}
