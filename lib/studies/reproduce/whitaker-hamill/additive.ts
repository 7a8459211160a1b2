/** Sections 2.4 and 2.5: RTPS with additive inflation, and with backscatter in its place. */
import type { Entry, Row } from "../entry.js";
import { LEAST_EFFECT_PERCENT } from "../rows.js";
import { PAPER_CLAIM } from "../source.js";
import { beats, bestOf, errorRow, percentClaim } from "./evidence.js";
import {
  additiveGrid,
  type Cell,
  cellOf,
  cellsOf,
  describeGrid,
  type Grid,
  gridFigures,
  gridFor,
  optimaOf,
} from "./grid.js";
import {
  describeExtent,
  lengthOf,
  noise,
  relaxation,
  runSettings,
  SEEDS,
  SELECTION_CAVEAT,
  type Setting,
  T31,
  type Tried,
  USUAL_LENGTH,
} from "./setup.js";

const ALPHAS = [0, 0.5, 0.82];
const TRUNCATION = additiveGrid("truncation-error", ALPHAS, [0, 1.4, 2]);
const DIFFERENCES = additiveGrid("model-differences", ALPHAS, [0, 0.24, 0.34]);
const BACKSCATTER: Grid = {
  amountName: "amplitude",
  amountLabel: "SKEB amplitude",
  alphas: ALPHAS,
  amounts: [0, 1, 1.6],
  vary: (alpha, amplitude) => ({
    ...(amplitude > 0 && { model: { ...T31, skeb: { amplitude } } }),
    treatments: relaxation(alpha),
  }),
};

/** The optimum of RTPS alone may lie beyond the grids. */
const STRONG_RTPS = cellOf(TRUNCATION, 0.98, 0);
const PAPER_BEST = cellOf(TRUNCATION, 0.5, 1.4);
const EVOLVED: Setting = {
  label: PAPER_BEST.label,
  variation: {
    treatments: [...relaxation(0.5), ...noise("truncation-error", 1.4).map((each) => ({ ...each, evolved: true }))],
  },
};

type Optima = ReturnType<typeof optimaOf>;

function additiveRows(name: string, { alone, both }: Optima, rtps: Tried<Cell>, published: string): Row[] {
  return [
    errorRow(`${name} alone`, alone),
    errorRow(`RTPS with ${name}`, both, published),
    beats(`RTPS with ${name} beats RTPS alone`, both, rtps),
    beats(`RTPS with ${name} beats them alone`, both, alone),
  ];
}

function backscatterRows({ alone, both }: Optima, rtps: Tried<Cell>, additive: Optima): Row[] {
  const noBetter = (when: string, skeb: Tried, differences: Tried) =>
    percentClaim(`${when}, SKEB is no better than differences: %`, skeb, differences, "above", -LEAST_EFFECT_PERCENT);
  return [
    errorRow("SKEB alone", alone),
    errorRow("RTPS with SKEB", both),
    beats("RTPS with SKEB beats RTPS alone", both, rtps),
    beats("RTPS with SKEB beats SKEB alone", both, alone),
    noBetter("With RTPS", both, additive.both),
    noBetter("Alone", alone, additive.alone),
  ];
}

export const ADDITIVE_ENTRY: Entry = {
  name: "whitaker-hamill-additive",
  title: "RTPS with additive inflation, or with backscatter",
  setup:
    "Whitaker & Hamill (2012), figures 6, 7 and 11. T31 model, T42 truth, EnSRF with 20 " +
    "members. The noise is drawn from true truncation errors, or from the model's own 12-hour differences. Errors are " +
    'of the background, in m/s, and "A beats B" shows A\'s less B\'s. "No better" means that SKEB does not lower the ' +
    `error by ${LEAST_EFFECT_PERCENT}% or more. ${SELECTION_CAVEAT}`,
  source: PAPER_CLAIM,
  seeds: SEEDS,
  costSeconds: { full: 810, quick: 210, long: 16500 },
  takesStations: true,
  async run(context) {
    const length = lengthOf(context, USUAL_LENGTH);
    const grids = [TRUNCATION, DIFFERENCES, BACKSCATTER].map((grid) => gridFor(context, grid));
    const tried = await runSettings(context, length, [...grids.flatMap(cellsOf), STRONG_RTPS, EVOLVED]);
    const cells = grids.map((grid) => cellsOf(grid).map(tried));
    const [truncation, differences, backscatter] = cells.map(optimaOf);
    const rtps = bestOf([truncation.rtps, tried(STRONG_RTPS)]);
    return {
      extent: `${describeGrid(grids[0])} ${describeExtent(context, length)}`,
      rows: [
        errorRow("RTPS alone", rtps),
        ...additiveRows("truncation errors", truncation, rtps, "8.6"),
        beats("Truncation errors alone beat RTPS alone", truncation.alone, rtps),
        percentClaim(`Evolved noise beats plain (${EVOLVED.label}): %`, tried(EVOLVED), tried(PAPER_BEST), "below", 0),
        ...additiveRows("differences", differences, rtps, "8.8"),
        ...backscatterRows(backscatter, rtps, differences),
      ],
      figures: [
        ...gridFigures(6, "RTPS with noise from truncation errors", grids[0], cells[0]),
        ...gridFigures(7, "RTPS with noise from 12-hour differences", grids[1], cells[1]),
        ...gridFigures(11, "RTPS with backscatter", grids[2], cells[2]),
      ],
    };
  },
};
