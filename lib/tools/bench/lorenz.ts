import { createBackend } from "../../backend/create.js";
import { dsyevdBaseline } from "../../backend/native/baselines.js";
import { buildExperiment } from "../../config/config.js";
import { presetConfig } from "../../config/presets/presets.js";
import { meanOf, sumOf } from "../../core/arithmetic.js";
import type { Method } from "../../core/components/method.js";
import type { Analyze } from "../../core/components/method-input.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import type { Experiment } from "../../cycling/experiment.js";
import { runExperiment } from "../../cycling/run-experiment.js";
import { defineMethod, methodOf } from "../../methods/define-method.js";
import { startMethod } from "../../methods/start-method.js";
import { type Comparison, meanSeconds } from "./benchmark.js";
import { requireAccuracy } from "./timer.js";

// As in the preset.
const POINTS = 40;
const MEMBERS = 10;
const CUTOFF = 6;
/** The cycles whose matrices the baseline solves. Few enough that they stay in cache. */
const SAMPLED_CYCLES = 10;

/** Adds (K − 1) I + YᵀY, for the observations round one point, to `matrix`. */
function addLocalMatrix(predictions: Ensemble, point: number, matrix: Float64Array): void {
  for (let member = 0; member < MEMBERS; member++) matrix[member * MEMBERS + member] += MEMBERS - 1;
  for (let offset = -CUTOFF; offset <= CUTOFF; offset++) {
    const observation = (point + offset + POINTS) % POINTS;
    const row = Array.from({ length: MEMBERS }, (_, member) => memberOf(predictions, member)[observation]);
    const mean = meanOf(row);
    for (let entry = 0; entry < matrix.length; entry++) {
      matrix[entry] += (row[entry % MEMBERS] - mean) * (row[Math.floor(entry / MEMBERS)] - mean);
    }
  }
}

/** The matrices that an LETKF would decompose in the first scored cycles: an eigen-solve's time depends on its matrix. */
async function matricesOf(experiment: Experiment, spinup: number): Promise<Ensemble> {
  const matrices = sharedEnsemble(SAMPLED_CYCLES * POINTS, MEMBERS * MEMBERS);
  const method = methodOf(experiment.filter);
  const start: Method["start"] = async (setup) => {
    const started = await startMethod(method, setup);
    const analyze: Analyze = (input, context) => {
      const sample = context.cycle - spinup - 1;
      for (let point = 0; sample >= 0 && point < POINTS; point++) {
        addLocalMatrix(input.predictions, point, memberOf(matrices, sample * POINTS + point));
      }
      return started.analyze(input, context);
    };
    return { analyze };
  };
  const filter = defineMethod({ ...method, start });
  await runExperiment({ ...experiment, filter, spinup, cycles: SAMPLED_CYCLES });
  return matrices;
}

export const lorenz: Comparison = {
  name: "lorenz96-letkf cycle",
  baseline: `${POINTS} dsyevd calls alone`,
  target: 1,
  async prepare({ quick, signal }) {
    const preset = await buildExperiment(presetConfig("lorenz96-letkf"));
    const experiment = { ...preset, backend: createBackend({ threads: 1 }), signal };
    const cycles = quick ? 1000 : 4000;
    const matrices = await matricesOf(experiment, 1000);
    const eigenvalues = sharedEnsemble(matrices.members, MEMBERS);
    const solve = dsyevdBaseline();
    let status = "";
    // With no spin-up, every cycle pays for its statistics. The run's preparation is charged to the cycles too.
    const run = async () => {
      ({ status } = await runExperiment({ ...experiment, spinup: 0, cycles }));
    };
    return {
      workload: `${POINTS} variables, ${MEMBERS} members, with truth, observations and statistics`,
      ours: async () => (await meanSeconds(1, run)) / cycles,
      baseline: async () =>
        (await meanSeconds(cycles / SAMPLED_CYCLES / 4, () => solve(matrices, eigenvalues, signal))) / SAMPLED_CYCLES,
      verify() {
        if (status !== "ok") throw new EnsdaError("ENSDA_NUMERICAL", `the run ${status}, so its time means nothing`);
        const diagonals = matrices.values.filter((_, index) => (index % matrices.size) % (MEMBERS + 1) === 0);
        requireAccuracy("the sum of the eigenvalues", Math.abs(sumOf(eigenvalues.values) / sumOf(diagonals) - 1));
      },
    };
  },
};
