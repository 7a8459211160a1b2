/** Section 2.4's two tests: take away the model error, or most of the sampling error. */
import type { Entry, EntryContext } from "../entry.js";
import { PAPER_CLAIM } from "../source.js";
import { beats, errorRow } from "./evidence.js";
import { additiveGrid, cellsOf, describeGrid, type Grid, gridFigures, gridFor, optimaOf } from "./grid.js";
import { describeExtent, type Length, lengthOf, runSettings, SEEDS, SELECTION_CAVEAT, T42 } from "./setup.js";

const READING = `Errors are of the background, in m/s, and "A beats B" shows A's less B's. ${SELECTION_CAVEAT}`;

async function runGrid(context: EntryContext, coarse: Grid, usual: Length) {
  const grid = gridFor(context, coarse);
  const length = lengthOf(context, usual);
  const settings = cellsOf(grid);
  const cells = settings.map(await runSettings(context, length, settings));
  const { rtps, alone, both } = optimaOf(cells);
  const errors = [errorRow("RTPS alone", rtps), errorRow("additive alone", alone), errorRow("both", both)];
  return { grid, cells, rtps, alone, both, errors, extent: `${describeGrid(grid)} ${describeExtent(context, length)}` };
}

const PERFECT_MODEL = additiveGrid("model-differences", [0, 0.4, 0.8], [0, 0.04, 0.12], { model: T42 });

export const PERFECT_MODEL_ENTRY: Entry = {
  name: "whitaker-hamill-perfect-model",
  title: "RTPS against additive inflation, with no model error",
  setup:
    "Whitaker & Hamill (2012), figure 8. The model is the truth's, at T42, with 20 members. " +
    `The noise is drawn from its 12-hour differences. ${READING}`,
  source: PAPER_CLAIM,
  seeds: SEEDS,
  costSeconds: { full: 360, quick: 150, long: 15000 },
  takesStations: true,
  async run(context) {
    const { grid, cells, rtps, alone, both, errors, extent } = await runGrid(context, PERFECT_MODEL, {
      spinup: 40,
      cycles: 40,
    });
    return {
      extent,
      rows: [
        ...errors,
        beats("RTPS alone beats additive alone", rtps, alone),
        beats("RTPS alone beats both", rtps, both),
      ],
      figures: gridFigures(8, "RTPS and additive inflation with a perfect model", grid, cells),
    };
  },
};

const LARGE_ENSEMBLE = additiveGrid("model-differences", [0, 0.4, 0.9], [0, 0.2], { members: 200 });

export const LARGE_ENSEMBLE_ENTRY: Entry = {
  name: "whitaker-hamill-200-members",
  title: "RTPS against additive inflation, with little sampling error",
  setup:
    "Whitaker & Hamill (2012), figure 9. T31 model, T42 truth, 200 members, and the cutoff " +
    `left at 3500 km. The noise is drawn from the model's 12-hour differences. ${READING}`,
  source: PAPER_CLAIM,
  seeds: SEEDS,
  costSeconds: { full: 345, quick: 270, long: 36000 },
  takesStations: true,
  async run(context) {
    const { grid, cells, rtps, alone, both, errors, extent } = await runGrid(context, LARGE_ENSEMBLE, {
      spinup: 12,
      cycles: 20,
    });
    return {
      extent,
      rows: [
        ...errors,
        beats("Additive alone beats RTPS alone", alone, rtps),
        beats("Additive alone beats both", alone, both),
      ],
      figures: gridFigures(9, "RTPS and additive inflation with 200 members", grid, cells),
    };
  },
};
