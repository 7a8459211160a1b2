import type { ExperimentConfig } from "../config.js";
import type { Presets } from "./preset.js";

const localization = { type: "gaspari-cohn", cutoffKm: 3500 };

const whitakerHamill: ExperimentConfig = {
  truth: { type: "two-level", truncation: 42 },
  model: { type: "two-level", truncation: 31 },
  observations: { type: "heights", errorSd: 10, everyHours: 12 },
  filter: { type: "ensrf", localization },
  treatments: [
    { type: "rtps", alpha: 0.5 },
    { type: "additive", samples: { type: "truncation-error" }, scale: 1.4 },
  ],
  members: 20,
  cycles: 1000,
  spinup: 100,
  seed: 1,
};

export const twoLevelPresets: Presets = {
  "two-level": {
    description: "Whitaker & Hamill's best: T31 model, T42 truth, EnSRF, RTPS 0.5 and additive inflation 1.4",
    config: whitakerHamill,
  },
  "two-level-best": {
    description: "two-level with a lower error, from a time-lagged EnSRF and a wider localization",
    config: {
      ...whitakerHamill,
      filter: {
        type: "time-lagged",
        base: { type: "ensrf", localization: { ...localization, cutoffKm: 5000 } },
        lags: 3,
        weight: 0.45,
      },
      treatments: [
        { type: "rtps", alpha: 0.5 },
        { type: "additive", samples: { type: "truncation-error" }, scale: 1.2 },
      ],
    },
  },
  "two-level-rtps": {
    description: "two-level with RTPS 0.82 alone, their best multiplicative inflation",
    config: { ...whitakerHamill, treatments: [{ type: "rtps", alpha: 0.82 }] },
  },
  "two-level-skeb": {
    description: "two-level with stochastic kinetic-energy backscatter in place of additive inflation",
    config: {
      ...whitakerHamill,
      model: { type: "two-level", truncation: 31, skeb: { amplitude: 1.05 } },
      treatments: [{ type: "rtps", alpha: 0.65 }],
    },
  },
  "two-level-adaptive": {
    description: "two-level with Anderson's adaptive inflation of the analysis alone, untuned",
    config: { ...whitakerHamill, treatments: [{ type: "anderson-inflation", on: "analysis" }] },
  },
  "two-level-letkf": {
    description: "two-level with the LETKF in place of the EnSRF",
    config: { ...whitakerHamill, filter: { type: "letkf", localization } },
  },
};
