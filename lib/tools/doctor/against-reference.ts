import { emptyEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import { gridLocations, quadraticGrid } from "../../grids/spectral-grid.js";
import { twoLevel, twoLevelParameters } from "../../models/two-level/two-level.js";
import { randomEnsemble, randomProblem } from "./samples.js";

/** Not a multiple of any vector width, so that both full and partly filled vectors are used. */
const MEMBERS = 11;

type Computation = (backend: Backend) => Promise<Float64Array>;

function smallAtmosphere() {
  const model = twoLevel({ truncation: 7 });
  return { model: twoLevelParameters(model, "the self-test"), ensemble: randomEnsemble("state", MEMBERS, model.size) };
}

function analysis(
  members: number,
  analyze: (backend: Backend, problem: AnalysisProblem, localization: LocalizationProblem) => Promise<void>,
): Computation {
  return async (backend) => {
    const state = gridLocations(quadraticGrid(5));
    const observations = gridLocations(quadraticGrid(6));
    const problem = randomProblem(members, 2 * state.count, observations.count);
    await analyze(backend, problem, { taper: { kind: "gaspari-cohn", cutoff: 5000 }, state, observations });
    return problem.ensemble.values;
  };
}

/** Each must come out as it does on the reference backend. */
export const COMPUTATIONS: Record<string, Computation> = {
  async "two-level forecast"(backend) {
    const { model, ensemble } = smallAtmosphere();
    await backend.twoLevel.forecast(model, ensemble, 2);
    return ensemble.values;
  },
  async "two-level heights"(backend) {
    const { model, ensemble } = smallAtmosphere();
    const output = emptyEnsemble(MEMBERS, 2 * model.latitudes * model.longitudes);
    await backend.twoLevel.heights(model, ensemble, output);
    return output.values;
  },
  "localized EnSRF": analysis(MEMBERS, ({ filters }, problem, localization) => filters.ensrf(problem, localization)),
  LETKF: analysis(MEMBERS, ({ filters }, problem, localization) => filters.letkf(problem, localization)),
  // Enough members for LAPACK to divide and conquer, and for BLAS to run its blocked kernels.
  ETKF: analysis(40, ({ filters }, problem) => filters.etkf(problem)),
  async RTPS({ ensembles }) {
    const ensemble = randomEnsemble("analysis", MEMBERS, 101);
    await ensembles.relaxSpread(ensemble, randomEnsemble("background", 1, 101).values.map(Math.abs), 0.5);
    return ensemble.values;
  },
};
