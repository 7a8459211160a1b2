/** The variational methods against each other, and 3D-Var against its standard score. */
import { presetConfig } from "../../config/presets/presets.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import { type Entry, measured, type Row, runOverSeeds } from "./entry.js";
import { DAPPER, OUR_EXPECTATION } from "./source.js";

type Runs = readonly ExperimentResult[];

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
function comparison(
  presets: string[],
  runs: readonly Runs[],
  stage: "analysis" | "background",
  dapperScore?: string,
): Row[] {
  const errors = runs.map((ofPreset) => measured(ofPreset, (result) => result[stage].error));
  const quantity = stage === "analysis" ? "Analysis error" : "Background error";
  const numbers = presets.map((name, index): Row => {
    return {
      kind: "number",
      label: `${quantity}: ${name}`,
      ...errors[index],
      ...(index === 0 && { target: dapperScore, source: DAPPER }),
    };
  });
  const claims = presets.slice(1).map((name, index): Row => {
    const label = `${quantity}: ${name} − ${presets[0]}`;
    const { samples, runs: own } = errors[index + 1];
    return { kind: "claim", label, samples, is: "below", than: errors[0].samples, runs: [...own, ...runs[0]] };
  });
  return [...numbers, ...claims];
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
    const length = LENGTHS[context.long ? "long" : context.quick ? "quick" : "full"];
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
