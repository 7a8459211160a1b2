/** Part III: the balance of analyses in the slow-fast Lorenz-96 of Bergemann & Reich (2010). */
import type { ExperimentConfig } from "../../../config/config.js";
import type { Runs } from "../entry.js";
import { type Entry, measured, runOverSeeds } from "../entry.js";
import { claim, numberRow } from "../rows.js";
import { PAPER_CLAIM } from "../source.js";
import { CLIMATE_SD, cyclesIn, ETKF, inflationOf, skillOver } from "./setup.js";

const HOURS = 6;
const fitted = "the VLKF's members and target variance were raised until it kept the truth";

function configOf(quick: boolean): ExperimentConfig {
  return {
    model: { type: "lorenz-96-slow-fast", eta: 0.1, alphaSquared: 0.25, epsilon: 0.0025 },
    observations: { type: "direct", variables: ["x"], every: 2, everyHours: HOURS, errorSd: 0.25 * CLIMATE_SD },
    filter: ETKF,
    treatments: inflationOf(1.05),
    // The VLKF is not localized, and its 40 pseudo-observations can use up all the spread of 41 members.
    members: 81,
    spinup: cyclesIn(10, HOURS),
    cycles: cyclesIn(quick ? 5 : 20, HOURS),
    diagnostics: ["measures", "variable-split"],
  };
}

const imbalanceOf = (runs: Runs, of: "analysis" | "truth" = "analysis") =>
  measured(runs, ({ diagnostics }) => diagnostics?.measures?.imbalance[of]?.mean ?? Number.NaN);

export const BALANCE_ENTRY: Entry = {
  name: "gottwald-balance",
  title: "Control of balance in the slow-fast model",
  setup:
    "Every second x is observed, and the VLKF limits the imbalance about a mean of 0. Imbalance is that of the analysis mean. Our choices: η = 0.1, α² = 0.25, ε = 0.0025; an error of 0.9 every 6 h; 81 members from the climate; background covariance × 1.05; a target variance of 0.001; for the DEnKF, no inflation and Gaspari–Cohn localization that ends at 8 points; 20 time units (5 if quick) after 10 of spin-up.",
  source: PAPER_CLAIM,
  seeds: { full: 8, quick: 3 },
  costSeconds: { full: 20, quick: 4 },
  async run(context) {
    const base = configOf(context.quick);
    const [etkf, denkf, vlkf, uninflated] = await runOverSeeds(context, [
      base,
      // Inflation amplifies the undamped waves, and with it this filter blows up.
      { ...base, filter: { type: "denkf", localization: { type: "gaspari-cohn", cutoff: 8 } }, treatments: [] },
      { ...base, filter: { type: "vlkf", pseudoObservations: "balance", mean: 0, variance: 0.001 } },
      { ...base, treatments: [] },
    ]);
    const truth = imbalanceOf(vlkf, "truth").samples;
    const limited = imbalanceOf(vlkf);
    const skills = ["x", "h"].map((name) => {
      const skill = skillOver(denkf, vlkf, (run) => run.diagnostics?.variableSplit?.[name].analysis.error);
      return claim(`Skill of the VLKF over the DEnKF in ${name}`, skill, "above", 1, { fitted });
    });
    const rows = [
      numberRow("Imbalance: truth", truth),
      numberRow("Imbalance: VLKF", limited, { fitted }),
      claim("Imbalance: ETKF less VLKF", imbalanceOf(etkf), "above", limited.samples, { fitted }),
      claim("Imbalance: localized DEnKF less VLKF", imbalanceOf(denkf), "above", limited.samples, { fitted }),
      claim("Imbalance: ETKF with no inflation less truth", imbalanceOf(uninflated), "above", truth),
    ];
    return { rows: [...rows, ...skills] };
  },
};
