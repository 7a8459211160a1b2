/** The Lorenz-96 benchmark of Sakov & Oke (2008), with the settings and scores that DAPPER lists for it. */
import type { ExperimentConfig } from "../../config/config.js";
import { type Entry, measured, type Printed, runOverSeeds } from "./entry.js";
import { numberRow } from "./rows.js";
import { DAPPER } from "./source.js";

interface Method {
  readonly name: string;
  readonly filter: string;
  readonly members: number;
  readonly perturbationFactor: number;
  readonly isRotated?: boolean;
  readonly rmse: Printed;
}

const METHODS: readonly Method[] = [
  { name: "DEnKF", filter: "denkf", members: 40, perturbationFactor: 1.01, rmse: "0.18" },
  { name: "Stochastic EnKF", filter: "stochastic-enkf", members: 40, perturbationFactor: 1.06, rmse: "0.22" },
  { name: "ETKF", filter: "etkf", members: 24, perturbationFactor: 1.013, isRotated: true, rmse: "0.18" },
  { name: "Serial EnSRF", filter: "ensrf", members: 28, perturbationFactor: 1.02, isRotated: true, rmse: "0.18" },
];

function configOf({ filter, members, perturbationFactor, isRotated }: Method, quick: boolean): ExperimentConfig {
  const inflation = { type: "constant-inflation", perturbationFactor, on: "analysis" };
  return {
    model: { type: "lorenz-96", size: 40, forcing: 8, step: 0.05 },
    observations: { type: "direct", everyHours: 6, errorSd: 1 },
    filter: { type: filter },
    treatments: isRotated ? [inflation, { type: "random-rotation" }] : [inflation],
    members,
    // DAPPER's initial variance, and its length: 1000 cycles, of which the first 20 time units are not scored.
    initialEnsemble: { aroundTruthSd: Math.sqrt(0.001) },
    spinup: 400,
    cycles: quick ? 300 : 600,
  };
}

function labelOf({ name, members, perturbationFactor, isRotated }: Method): string {
  return `${name}, K = ${members}, inflation ${perturbationFactor}${isRotated ? ", rotated" : ""}: RMSE`;
}

export const STANDARD_ENTRY: Entry = {
  name: "standard-lorenz96",
  title: "The standard Lorenz-96 scores of four filters",
  setup:
    "The set-up of Sakov & Oke (2008), with DAPPER's settings and scores. RK4 step 0.05, all 40 variables observed at every step with r = 1, no localization. Inflation multiplies the analysis perturbations.",
  source: DAPPER,
  seeds: { full: 20, quick: 4 },
  costSeconds: { full: 25, quick: 4 },
  async run(context) {
    const configs = METHODS.map((method) => configOf(method, context.quick));
    const runs = await runOverSeeds(context, configs);
    const errors = runs.map((ofMethod) => measured(ofMethod, ({ analysis }) => analysis.error));
    return { rows: METHODS.map((method, at) => numberRow(labelOf(method), errors[at], { target: method.rmse })) };
  },
};
