import { createBackend } from "../../backend/create.js";
import { emptyEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import { gridLocations, quadraticGrid } from "../../grids/spectral-grid.js";
import { twoLevel, twoLevelParameters } from "../../models/two-level/two-level.js";
import type { Check } from "./check.js";
import { randomEnsemble, randomProblem } from "./samples.js";

/** Not a multiple of any vector width, so that both full and partly filled vectors are used. */
const MEMBERS = 11;

function againstReference(name: string, compute: (backend: Backend) => Promise<Float64Array>): Check {
  return {
    name,
    run: async (backend) => ({
      actual: await compute(backend),
      expected: await compute(createBackend({ name: "reference" })),
    }),
  };
}

function smallAtmosphere() {
  const model = twoLevel({ truncation: 7 });
  return { model: twoLevelParameters(model, "the self-test"), ensemble: randomEnsemble("state", MEMBERS, model.size) };
}

async function forecast(backend: Backend): Promise<Float64Array> {
  const { model, ensemble } = smallAtmosphere();
  await backend.twoLevel.forecast(model, ensemble, 2);
  return ensemble.values;
}

async function heights(backend: Backend): Promise<Float64Array> {
  const { model, ensemble } = smallAtmosphere();
  const output = emptyEnsemble(MEMBERS, 2 * model.latitudes * model.longitudes);
  await backend.twoLevel.heights(model, ensemble, output);
  return output.values;
}

function analysis(
  members: number,
  analyze: (backend: Backend, problem: AnalysisProblem, localization: LocalizationProblem) => Promise<void>,
): (backend: Backend) => Promise<Float64Array> {
  return async (backend) => {
    const state = gridLocations(quadraticGrid(5));
    const observations = gridLocations(quadraticGrid(6));
    const problem = randomProblem(members, 2 * state.count, observations.count);
    await analyze(backend, problem, { taper: { kind: "gaspari-cohn", cutoff: 5000 }, state, observations });
    return problem.ensemble.values;
  };
}

async function relaxation({ ensembles }: Backend): Promise<Float64Array> {
  const ensemble = randomEnsemble("analysis", MEMBERS, 101);
  await ensembles.relaxSpread(ensemble, randomEnsemble("background", 1, 101).values.map(Math.abs), 0.5);
  return ensemble.values;
}

const ensrf = analysis(MEMBERS, ({ filters }, problem, localization) => filters.ensrf(problem, localization));
const letkf = analysis(MEMBERS, ({ filters }, problem, localization) => filters.letkf(problem, localization));
// Enough members for LAPACK to divide and conquer, and for BLAS to run its blocked kernels.
const etkf = analysis(40, ({ filters }, problem) => filters.etkf(problem));

export const REFERENCE_CHECKS: readonly Check[] = [
  againstReference("two-level forecast", forecast),
  againstReference("two-level heights", heights),
  againstReference("localized EnSRF", ensrf),
  againstReference("LETKF", letkf),
  againstReference("ETKF", etkf),
  againstReference("RTPS", relaxation),
];
