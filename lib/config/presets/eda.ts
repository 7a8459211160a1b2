import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";

const model = { type: "two-level", truncation: 31 };
const filter = { type: "eda", analysis: { type: "3dvar", covariance: { type: "trained" } } };
/** The control stands for the paper's separate, high-resolution analysis, which takes its B from the ensemble. */
const feedingControl = { ...filter, ensembleVariances: { usedBy: "control" } };

const obs: ExperimentConfig = {
  truth: { type: "two-level", truncation: 42 },
  model,
  observations: { type: "heights", errorSd: 10, everyHours: 12 },
  filter: feedingControl,
  members: 10,
  cycles: 500,
  spinup: 50,
  seed: 1,
};

/** A height follows from the wind of its own level, and the thickness between the two from θ. */
const variablesByType = { "height-750": ["u750", "v750", "theta"], "height-250": ["u250", "v250", "theta"] };

export const edaPresets: Presets = {
  "two-level-eda-obs": {
    description: "Cardinali et al.'s OBS: 10 3D-Var analyses of perturbed observations, and a control",
    config: obs,
  },
  "two-level-eda-obs-obs": {
    description: "Their OBS-OBS: every member starts each analysis from the control's background",
    config: { ...obs, filter: { ...filter, backgrounds: "control" } },
  },
  "two-level-eda-st": {
    description: "Their ST: OBS with stochastically perturbed tendencies in the members",
    config: { ...obs, model: { ...model, sppt: { sd: 0.5 } } },
  },
  "two-level-eda-xb": {
    description: "Their XB: OBS with noise from B in the members' backgrounds, retuned every three days",
    config: { ...obs, filter: { ...feedingControl, backgroundNoise: { variablesByType } } },
  },
};
