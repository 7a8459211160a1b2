import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { StateLocations } from "../../core/locations.js";
import type { Communicator } from "../ranks/communicator.js";
import { pointOf } from "./partition.js";
import { distributedScore } from "./score.js";

/** An analysis that overflows on one rank has blown up on all, and each says why. */
async function failTogether(communicator: Communicator, analysis: Promise<void>): Promise<void> {
  let message = "";
  await analysis.catch((error: unknown) => {
    if (!(error instanceof EnsdaError && error.code === "ENSDA_NUMERICAL")) throw error;
    message = error.message;
  });
  const messages = await communicator.allGather(Float64Array.from(Buffer.from(message)));
  const first = messages.find(({ length }) => length > 0);
  if (first) throw new EnsdaError("ENSDA_NUMERICAL", Buffer.from(Uint8Array.from(first)).toString());
}

/**
 * A backend for an ensemble held as columns. Most kernels take each element alone, and need no change. These look across
 * elements, so every rank must call them together. Predictions, and whatever else `isColumns` denies, are whole.
 */
export function columnBackend(
  backend: Backend,
  communicator: Communicator,
  elements: readonly Int32Array[],
  shape: Pick<Ensemble, "members" | "size">,
  isColumns: (ensemble: Ensemble) => boolean,
): Backend {
  const { filters, ensembles } = backend;
  // The backend keeps its neighbour lists for as long as it is given the same object.
  const known = new WeakMap<StateLocations, StateLocations>();
  /** Every point stays, so that the tiles are those of one process. Those of other ranks have no elements. */
  const narrowed = (ensemble: Ensemble, localization: LocalizationProblem): LocalizationProblem => {
    if (!isColumns(ensemble)) return localization;
    const whole = localization.state;
    const state = known.get(whole) ?? {
      ...whole,
      pointOfElement: elements[communicator.rank].map((element) => pointOf(whole, element)),
    };
    known.set(whole, state);
    return { ...localization, state };
  };
  return {
    ...backend,
    filters: {
      ...filters,
      ensrf: (problem, localization, signal) =>
        failTogether(
          communicator,
          filters.ensrf(problem, localization && narrowed(problem.ensemble, localization), signal),
        ),
      letkf: (problem, localization, signal) =>
        failTogether(communicator, filters.letkf(problem, narrowed(problem.ensemble, localization), signal)),
    },
    ensembles: {
      ...ensembles,
      score: distributedScore(communicator, elements, shape, backend),
      async firstUnboundedMember(ensemble, limit) {
        const own = await ensembles.firstUnboundedMember(ensemble, limit);
        if (!isColumns(ensemble)) return own;
        const found = (await communicator.allGather(Float64Array.of(own))).map(([member]) => member);
        const unbounded = found.filter((member) => member >= 0);
        return unbounded.length > 0 ? Math.min(...unbounded) : -1;
      },
    },
  };
}
