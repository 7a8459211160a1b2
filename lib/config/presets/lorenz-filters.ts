import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";

/** The climate of Lorenz-96 with F = 8, as Gottwald et al. give it. */
const CLIMATE_MEAN = 2.34;
const CLIMATE_VARIANCE = 12.96;

/** Their sparse network, with errors of a quarter of the climate's standard deviation. */
const sparse: ExperimentConfig = {
  model: { type: "lorenz-96", step: 1 / 240 },
  observations: { type: "direct", every: 4, errorSd: 0.9, everyHours: 3 },
  filter: { type: "etkf" },
  treatments: [{ type: "constant-inflation", perturbationFactor: 1.05, on: "background" }],
  members: 41,
  cycles: 2000,
  spinup: 200,
  seed: 1,
};

export const lorenzFilterPresets: Presets = {
  "lorenz96-denkf": {
    description: "Sakov & Oke's benchmark: Lorenz-96, all observed, DEnKF with 40 members and inflation 1.01",
    config: {
      model: { type: "lorenz-96", step: 0.05 },
      observations: { type: "direct", errorSd: 1, everyHours: 6 },
      filter: { type: "denkf" },
      treatments: [{ type: "constant-inflation", perturbationFactor: 1.01 }],
      members: 40,
      initialEnsemble: { aroundTruthSd: 1 },
      cycles: 1000,
      spinup: 400,
      seed: 1,
    },
  },
  "lorenz96-sparse-etkf": {
    description: "Gottwald's sparse network: every 4th variable of Lorenz-96 every 3 h, ETKF with 41 members",
    config: sparse,
  },
  "lorenz96-sparse-vlkf": {
    description: "lorenz96-sparse-etkf with the VLKF, which limits the unobserved variables' variance to the climate's",
    config: {
      ...sparse,
      filter: { type: "vlkf", pseudoObservations: "unobserved", mean: CLIMATE_MEAN, variance: CLIMATE_VARIANCE },
    },
  },
};
