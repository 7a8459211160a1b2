import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";
import { twoLevelPresets } from "./two-level.js";

/** two-level's truth, model and observations, for one state. */
const twoLevel: ExperimentConfig = { ...twoLevelPresets["two-level"].config, treatments: [], members: 1 };

const lorenz96 = (filter: ExperimentConfig["filter"]): ExperimentConfig => ({
  model: { type: "lorenz-96", step: 0.05 },
  observations: { type: "direct", errorSd: 1, everyHours: 6 },
  filter,
  members: 1,
  cycles: 1000,
  spinup: 400,
  seed: 1,
});

export const variationalPresets: Presets = {
  "two-level-3dvar": {
    description: "two-level's observations analysed by 3D-Var, with a trained static B",
    config: { ...twoLevel, filter: { type: "3dvar", covariance: { type: "trained", varianceFactor: 1 } } },
  },
  "two-level-4dvar": {
    description: "two-level-3dvar with 4D-Var over each 12 h forecast, in two outer loops",
    config: {
      ...twoLevel,
      filter: { type: "4dvar", covariance: { type: "trained", varianceFactor: 0.6 }, outerLoops: 2, tolerance: 0.02 },
    },
  },
  "lorenz96-3dvar": {
    description: "The standard Lorenz-96 benchmark, all observed, by 3D-Var with 0.02 of the climate's covariance",
    config: lorenz96({ type: "3dvar", covariance: { type: "climatological", varianceFactor: 0.02 } }),
  },
  "lorenz96-4dvar": {
    description: "lorenz96-3dvar with 4D-Var over windows of four observation times",
    config: {
      ...lorenz96({ type: "4dvar", covariance: { type: "climatological", varianceFactor: 0.01 }, outerLoops: 2 }),
      analysisEveryHours: 24,
      cycles: 250,
      spinup: 100,
    },
  },
};
