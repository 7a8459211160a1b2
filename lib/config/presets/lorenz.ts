import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";

/** Li's (2007) perfect-model experiment: the last 1000 of 2000 cycles, with every variable observed. */
const liLorenz96: ExperimentConfig = {
  model: { type: "lorenz-96" },
  observations: { type: "direct", errorSd: 1, everyHours: 6 },
  filter: { type: "letkf", localization: { type: "box", cutoff: 6 } },
  treatments: [{ type: "constant-inflation", covarianceFactor: 1.046, on: "background" }],
  // From the climate, ten members this weakly inflated can take over 1000 cycles to find the truth.
  initialEnsemble: { aroundTruthSd: 1 },
  members: 10,
  cycles: 1000,
  spinup: 1000,
  seed: 1,
};

const biased: ExperimentConfig = { ...liLorenz96, truth: { type: "lorenz-96", biasAmplitude: 4.8 }, members: 20 };

export const lorenzPresets: Presets = {
  "lorenz96-letkf": {
    description: "Li's perfect model: Lorenz-96, all observed, LETKF with 10 members and inflation Δ = 0.046",
    config: liLorenz96,
  },
  "lorenz96-adaptive": {
    description: "lorenz96-letkf estimating both inflation and observation error, from a variance of 4 where it is 1",
    config: {
      ...liLorenz96,
      observations: { ...liLorenz96.observations, assumedErrorSd: 2 },
      // From climatological members the first, large background errors are taken for observation error.
      initialEnsemble: { aroundTruthSd: 1 },
      treatments: [
        // While the error variance is overstated, OMB² asks for deflation, and the spread collapses.
        { type: "adaptive-inflation", minimum: 0 },
        { type: "adaptive-observation-error" },
      ],
    },
  },
  "lorenz96-bias": {
    description: "lorenz96-letkf with Li's forcing bias α = 3 in the truth, 20 members and Δ = 0.8",
    config: { ...biased, treatments: [{ type: "constant-inflation", covarianceFactor: 1.8, on: "background" }] },
  },
  "lorenz96-bias-ddsm": {
    description: "lorenz96-bias with Dee & da Silva's on-line bias estimate, α = 0.005, and Δ = 0.4",
    config: {
      ...biased,
      treatments: [
        { type: "dee-da-silva", alpha: 0.005 },
        { type: "constant-inflation", covarianceFactor: 1.4, on: "background" },
      ],
    },
  },
  "lorenz96-bias-ldm": {
    description: "lorenz96-bias with the low-dimensional correction, trained on a nature run of its own, and Δ = 0.05",
    config: {
      ...biased,
      treatments: [
        { type: "low-dimensional-correction", training: { type: "nature-run", count: 2000 }, stateModes: 40 },
        { type: "constant-inflation", covarianceFactor: 1.05, on: "background" },
      ],
    },
  },
};
