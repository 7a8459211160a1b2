/** Past the paper: our best settings for Whitaker & Hamill's experiment, against theirs. */
import { presetConfig } from "../../config/presets/presets.js";
import { type Entry, lengthFor, measured, runOverSeeds } from "./entry.js";
import { bounded, ratioOf } from "./rows.js";
import { OUR_EXPECTATION } from "./source.js";

const PRESETS = ["two-level", "two-level-best"];
const LENGTHS = {
  quick: { spinup: 30, cycles: 40 },
  full: { spinup: 60, cycles: 300 },
  long: { spinup: 100, cycles: 1000 },
};
const CLAIMED_GAIN_PERCENT = 5;

export const TWO_LEVEL_BEST_ENTRY: Entry = {
  name: "two-level-best",
  title: "A lower error from the same model, members and observations",
  setup:
    "The presets two-level and two-level-best, with the same truth and observations for each seed. Errors and spreads " +
    "are of the background, in m/s. The gain is the fall in error, as a percentage of two-level's on that seed.",
  source: OUR_EXPECTATION,
  seeds: { full: 6, quick: 3 },
  costSeconds: { full: 450, quick: 80, long: 1300 },
  async run(context) {
    const length = lengthFor(context, LENGTHS);
    const configs = PRESETS.map((name) => ({ ...presetConfig(name), ...length }));
    const runs = await runOverSeeds(context, configs);
    const errors = runs.map((ofPreset) => measured(ofPreset, ({ background }) => background.error));
    const spreads = runs.map((ofPreset) => measured(ofPreset, ({ background }) => background.spread));
    const gains = ratioOf(errors[1], errors[0], (ratio) => 100 * (1 - ratio));
    return {
      extent: `${length.cycles} cycles are scored after ${length.spinup}.`,
      rows: [
        ...PRESETS.map((name, index) => ({ kind: "number" as const, label: `Error: ${name}`, ...errors[index] })),
        ...PRESETS.map((name, index) => ({ kind: "number" as const, label: `Spread: ${name}`, ...spreads[index] })),
        bounded("Gain, %", gains, "above", CLAIMED_GAIN_PERCENT),
      ],
    };
  },
};
