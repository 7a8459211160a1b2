/** Section 2.4's two tests: take away the model error, or most of the sampling error. */
import type { Entry, EntryContext, Findings, Length, Row } from "../entry.js";
import { PAPER_CLAIM } from "../source.js";
import { beats, errorRow } from "./evidence.js";
import { additiveGrid, cellsOf, describeGrid, type Grid, gridFigures, gridFor, optimaOf } from "./grid.js";
import { describeExtent, lengthOf, runSettings, SEEDS, SELECTION_CAVEAT, T42 } from "./setup.js";

const READING = `Errors are of the background, in m/s, and "A beats B" shows A's less B's. ${SELECTION_CAVEAT}`;

type Optima = ReturnType<typeof optimaOf>;

/** Runs a grid: the errors at its optima, then the claims about them. */
function gridRun(figure: number, subject: string, coarse: Grid, usual: Length, claimsOf: (optima: Optima) => Row[]) {
  return async (context: EntryContext): Promise<Findings> => {
    const [grid, length] = [gridFor(context, coarse), lengthOf(context, usual)];
    const cells = cellsOf(grid).map(await runSettings(context, length, cellsOf(grid)));
    const { rtps, alone, both } = optimaOf(cells);
    const errors = [errorRow("RTPS alone", rtps), errorRow("additive alone", alone), errorRow("both", both)];
    return {
      extent: `${describeGrid(grid)} ${describeExtent(context, length)}`,
      rows: [...errors, ...claimsOf({ rtps, alone, both })],
      figures: gridFigures(figure, `RTPS and additive inflation with ${subject}`, grid, cells),
    };
  };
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
  run: gridRun(8, "a perfect model", PERFECT_MODEL, { spinup: 40, cycles: 40 }, ({ rtps, alone, both }) => [
    beats("RTPS alone beats additive alone", rtps, alone),
    beats("RTPS alone beats both", rtps, both),
  ]),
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
  run: gridRun(9, "200 members", LARGE_ENSEMBLE, { spinup: 12, cycles: 20 }, ({ rtps, alone, both }) => [
    beats("Additive alone beats RTPS alone", alone, rtps),
    beats("Additive alone beats both", alone, both),
  ]),
};
