import type { Ensemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { StateLocations } from "../../core/locations.js";
import { gatherJson } from "../ranks/communicator.js";
import { failTogether } from "../ranks/fail-together.js";
import type { Rank } from "./column-components.js";
import { scoreAcross } from "./score.js";

/**
 * A backend for an ensemble held as columns. Most kernels take each element alone, and need no change. These look across
 * elements, so every rank must call them together. Predictions, and whatever else is not `held`, are whole.
 */
export function columnBackend({ backend, columns, held }: Rank, members: number): Backend {
  const { filters, ensembles } = backend;
  const { communicator } = columns;
  // The backend keeps its neighbour lists for as long as it is given the same object.
  const known = new WeakMap<StateLocations, StateLocations>();
  const narrowed = (ensemble: Ensemble, localization: LocalizationProblem): LocalizationProblem => {
    if (!held.has(ensemble)) return localization;
    const state = known.get(localization.state) ?? columns.narrow(localization.state);
    known.set(localization.state, state);
    return { ...localization, state };
  };
  return {
    ...backend,
    // An analysis that overflows on one rank has blown up on all.
    filters: {
      ...filters,
      etkf: (problem, signal) => failTogether(communicator, () => filters.etkf(problem, signal)),
      ensrf: (problem, localization, signal) =>
        failTogether(communicator, () =>
          filters.ensrf(problem, localization && narrowed(problem.ensemble, localization), signal),
        ),
      letkf: (problem, localization, signal) =>
        failTogether(communicator, () => filters.letkf(problem, narrowed(problem.ensemble, localization), signal)),
    },
    ensembles: {
      ...ensembles,
      score: scoreAcross(columns, members, backend),
      async firstUnboundedMember(ensemble, limit) {
        const own = await ensembles.firstUnboundedMember(ensemble, limit);
        if (!held.has(ensemble)) return own;
        const unbounded = (await gatherJson(communicator, own)).filter((member) => member >= 0);
        return unbounded.length > 0 ? Math.min(...unbounded) : -1;
      },
    },
  };
}
