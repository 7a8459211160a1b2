/** Li's (2007) table 3.1: the size of the local patch, with and without a Gaussian inside it. */

import type { Chart } from "../../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../../diagnostics/chart.js";
import type { Runs } from "../../entry.js";
import { type ClaimRow, type Entry, lengthFor, measured, resultsOf, runPairableOverSeeds } from "../../entry.js";
import { pointsOf, pointsOverSeeds } from "../../figures.js";
import { numberRow, paired } from "../../rows.js";
import { PAPER_CLAIM, printedIn } from "../../source.js";
import { CHAPTER_3_SIZES, configOf, extentOf, type Size, scoreOf } from "./setup.js";

const CELLS = [
  { halfWidth: 1, published: "2.34" },
  { halfWidth: 2, published: "2.66" },
  { halfWidth: 3, published: "3.19" },
  { halfWidth: 3, sigma: 2, published: "2.41" },
  { halfWidth: 2, sigma: 1.5, published: "2.35" },
  { halfWidth: 3, sigma: 1.5, published: "2.33" },
];
type Cell = (typeof CELLS)[number];

/** Li's findings, as cells that are worse and better: a bare box should be small, and a Gaussian rescues a large one. */
const ORDERS = [
  [1, 0],
  [2, 1],
  [2, 3],
  [3, 5],
  [1, 4],
];

const nameOf = ({ halfWidth, sigma }: Cell): string => `l = ${halfWidth}, σ = ${sigma ?? "∞"}`;
const heightErrors = (runs: Runs) => measured(runs, scoreOf("z500hPa"));

function cellConfig({ halfWidth, sigma }: Cell, size: Size) {
  return configOf(size, {
    filter: { type: "letkf", localization: { type: "grid-box", halfWidth, ...(sigma && { sigma }), halfDepth: 0 } },
    treatments: [{ type: "constant-inflation", covarianceFactor: 1.04, on: "background" }],
  });
}

/** In the energy norm. */
function orderClaim(byCell: readonly Runs[], [worse, better]: readonly number[]): ClaimRow {
  const errors = (cell: number) => measured(byCell[cell], ({ analysis }) => analysis.error);
  const label = `Energy norm: ${nameOf(CELLS[worse])} less ${nameOf(CELLS[better])}`;
  return paired(label, errors(worse), "above", errors(better));
}

function figureOf(byCell: readonly Runs[]): Chart {
  const samples = byCell.map((runs) => heightErrors(runs).samples);
  const published = CELLS.map((cell) => Number(cell.published));
  const series = [pointsOverSeeds("Ours", samples), pointsOf("Li", published)];
  const x = { label: "Local patch", categories: CELLS.map(nameOf) };
  return lineChart("Table 3.1: analysis error of 500 hPa height", x, fromZero("RMS error (m)"), series, {
    caption: "Li's model is another, so compare the order rather than the size.",
  });
}

export const PATCH_SIZE_ENTRY: Entry = {
  name: "li-3.1",
  title: "The size of the local patch",
  setup:
    "Li (2007), table 3.1, as an analogue on the moist model. As moist-letkf, with Δ = 0.04, a box of l points each " +
    "way, and a Gaussian of σ points.",
  source: PAPER_CLAIM,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 870, quick: 105, long: 2250 },
  async run(context) {
    const size = lengthFor(context, CHAPTER_3_SIZES);
    const configs = CELLS.map((cell) => cellConfig(cell, size));
    const byCell = (await runPairableOverSeeds(context, configs)).map(resultsOf);
    const source = printedIn("table 3.1");
    const table = CELLS.map((cell, at) =>
      numberRow(`Z500 RMSE, m: ${nameOf(cell)}`, heightErrors(byCell[at]), { target: cell.published, source }),
    );
    return {
      extent: extentOf(size),
      rows: [...table, ...ORDERS.map((pair) => orderClaim(byCell, pair))],
      figures: [figureOf(byCell)],
    };
  },
};
