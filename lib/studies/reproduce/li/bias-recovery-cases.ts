/** Truths that differ from their models by one known error, and the experiments that look for it. */
import type { ComponentConfig } from "../../../config/component.js";
import type { ExperimentConfig } from "../../../config/config.js";
import { presetConfig } from "../../../config/presets/presets.js";
import type { Entry } from "../entry.js";
import { constant } from "./setup.js";

export const PARTS = ["steady", "diurnal", "state-dependent"] as const;
export type Part = (typeof PARTS)[number];

export interface RecoveryCase {
  readonly name: string;
  readonly label: string;
  readonly setup: string;
  readonly costSeconds: Entry["costSeconds"];
  /** Its truth is replaced, and its treatments are the inflation that goes with any bias method. */
  readonly config: ExperimentConfig;
  readonly truths: Record<Part, ComponentConfig>;
  /** Dee & da Silva's α. */
  readonly alpha: number;
  readonly stateModes: number;
  readonly trainingCount: number;
  /** Those that are also looked for in analysis increments, whose uncorrected run must not lose track. */
  readonly incrementParts: readonly Part[];
}

export const INTERVAL_HOURS = 6;

const LORENZ = { type: "lorenz-96" };

const LORENZ_CASE: RecoveryCase = {
  name: "lorenz96",
  label: "Lorenz-96",
  setup:
    "The experiment of lorenz96-bias with Δ = 0.5, and one error at a time: steady 4.8, diurnal 2, state-dependent 0.5. An on-line bias is averaged over 600 cycles after 600, with α = 0.01 for Dee & da Silva. Training has 2000 samples and 40 state modes.",
  costSeconds: { full: 30, quick: 30 },
  config: { ...presetConfig("lorenz96-bias"), treatments: [constant(0.5)], spinup: 600, cycles: 600 },
  truths: {
    steady: { ...LORENZ, biasAmplitude: 4.8 },
    diurnal: { ...LORENZ, diurnalAmplitude: 2 },
    "state-dependent": { ...LORENZ, stateDependentAmplitude: 0.5 },
  },
  alpha: 0.01,
  stateModes: 40,
  trainingCount: 2000,
  incrementParts: PARTS,
};

const TWO_LEVEL = { type: "two-level", truncation: 10, stepsPerDay: 12, spinupDays: 100 };

const TWO_LEVEL_CASE: RecoveryCase = {
  name: "two-level",
  label: "the two-level model",
  setup:
    "T10, heights every 6 h, 20 members and RTPS 0.9, and one error of the heating at a time: steady 2 K/day, diurnal 2 K/day, eddy growth 0.1/day. An on-line bias is averaged over 200 cycles after 200, with α = 0.02 for Dee & da Silva. Training has 400 samples and 60 state modes.",
  costSeconds: { full: 75, quick: 75 },
  config: {
    ...presetConfig("two-level-rtps"),
    model: TWO_LEVEL,
    observations: { type: "heights", errorSd: 10, everyHours: INTERVAL_HOURS },
    treatments: [{ type: "rtps", alpha: 0.9 }],
    spinup: 200,
    cycles: 200,
  },
  truths: {
    steady: { ...TWO_LEVEL, heatingError: { steadyKelvinPerDay: 2 } },
    diurnal: { ...TWO_LEVEL, heatingError: { diurnalKelvinPerDay: 2 } },
    "state-dependent": { ...TWO_LEVEL, heatingError: { eddyGrowthPerDay: 0.1 } },
  },
  alpha: 0.02,
  stateModes: 60,
  trainingCount: 400,
  incrementParts: [],
};

export const RECOVERY_CASES = [LORENZ_CASE, TWO_LEVEL_CASE];
