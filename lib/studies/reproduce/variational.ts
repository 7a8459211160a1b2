/** The variational methods against each other, and 3D-Var against its standard score. */
import { presetConfig } from "../../config/presets/presets.js";
import type { Runs } from "./entry.js";
import { type Entry, lengthFor, measured, type Row, runOverSeeds } from "./entry.js";
import { numberRow, paired } from "./rows.js";
import { DAPPER, OUR_EXPECTATION } from "./source.js";

const LENGTHS = {
  quick: { spinup: 10, cycles: 15 },
  full: { spinup: 100, cycles: 100 },
  long: { spinup: 100, cycles: 1000 },
};
const LORENZ_PRESETS = ["lorenz96-3dvar", "lorenz96-4dvar"];
const TWO_LEVEL_PRESETS = ["two-level-3dvar", "two-level-4dvar", "two-level-hybrid"];
/** DAPPER's, for 3D-Var with 0.02 of the climate's covariance. */
const STANDARD_SCORE = "0.41";

/** The error of each preset, then whether each later one is below the first's on the same seeds. */
function comparison(presets: string[], runs: Runs[], stage: "analysis" | "background", target?: string): Row[] {
  const errors = runs.map((ofPreset) => measured(ofPreset, (result) => result[stage].error));
  const labels = presets.map((name) => `${stage === "analysis" ? "Analysis" : "Background"} error: ${name}`);
  return [
    ...labels.map((label, at) => numberRow(label, errors[at], at === 0 ? { target, source: DAPPER } : {})),
    ...labels.slice(1).map((label, at) => paired(`${label} − ${presets[0]}`, errors[at + 1], "below", errors[0])),
  ];
}

export const VARIATIONAL_ENTRY: Entry = {
  name: "variational",
  title: "3D-Var, 4D-Var and the hybrid",
  setup:
    "The presets named, with the same truth and observations for each seed. The Lorenz-96 set-up is the standard one, " +
    "and 3D-Var's expected score is DAPPER's. Two-level errors are in m/s, and the hybrid's are those of its ensemble mean.",
  source: OUR_EXPECTATION,
  seeds: { full: 4, quick: 3 },
  costSeconds: { full: 450, quick: 90, long: 3400 },
  async run(context) {
    const length = lengthFor(context, LENGTHS);
    const twoLevelConfigs = TWO_LEVEL_PRESETS.map((name) => ({ ...presetConfig(name), ...length }));
    const runs = await runOverSeeds(context, [...LORENZ_PRESETS.map(presetConfig), ...twoLevelConfigs]);
    const twoLevel = runs.slice(LORENZ_PRESETS.length);
    const brevity = context.long ? "" : ", which is short: --long scores 1000";
    return {
      extent: `On the two-level model ${length.cycles} cycles are scored after ${length.spinup}${brevity}.`,
      rows: [
        ...comparison(LORENZ_PRESETS, runs.slice(0, LORENZ_PRESETS.length), "analysis", STANDARD_SCORE),
        ...comparison(TWO_LEVEL_PRESETS, twoLevel, "analysis"),
        ...comparison(TWO_LEVEL_PRESETS, twoLevel, "background"),
      ],
    };
  },
};
