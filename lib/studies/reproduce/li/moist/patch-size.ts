/** Li's (2007) table 3.1: the size of the local patch, with and without a Gaussian inside it. */

import type { Chart } from "../../../../diagnostics/chart.js";
import type { PairableRun } from "../../../batch/error-blocks.js";
import { type ClaimRow, type Entry, measured, type NumberRow } from "../../entry.js";
import { seriesOverSeeds } from "../../series.js";
import { PAPER_CLAIM, printedIn } from "../../source.js";
import { CHAPTER_3_SIZES, configOf, extentOf, type Size, scoreOf, sizeFor } from "./setup.js";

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
const heightErrors = (runs: readonly PairableRun[]) =>
  measured(
    runs.map(({ result }) => result),
    scoreOf("z500hPa"),
  );

function cellConfig({ halfWidth, sigma }: Cell, size: Size) {
  return configOf(size, {
    filter: { type: "letkf", localization: { type: "grid-box", halfWidth, ...(sigma && { sigma }), halfDepth: 0 } },
    treatments: [{ type: "constant-inflation", covarianceFactor: 1.04, on: "background" }],
  });
}

/** In the energy norm. */
function orderClaim(byCell: readonly PairableRun[][], [worse, better]: readonly number[]): ClaimRow {
  const results = (cell: number) => byCell[cell].map(({ result }) => result);
  const errors = (cell: number) => measured(results(cell), ({ analysis }) => analysis.error).samples;
  return {
    kind: "claim",
    label: `Energy norm: ${nameOf(CELLS[worse])} less ${nameOf(CELLS[better])}`,
    samples: errors(worse),
    is: "above",
    than: errors(better),
    runs: [...results(worse), ...results(better)],
  };
}

function figureOf(byCell: readonly PairableRun[][]): Chart {
  const positions = [...CELLS.keys()];
  const samples = byCell.map((runs) => heightErrors(runs).samples);
  return {
    kind: "lines",
    title: "Table 3.1: analysis error of 500 hPa height",
    caption: "Li's model is another, so compare the order rather than the size.",
    x: { label: "Local patch", categories: CELLS.map(nameOf) },
    y: { label: "RMS error (m)", zero: true },
    series: [
      { ...seriesOverSeeds("Ours", positions, samples), points: "only" },
      { label: "Li", x: positions, y: CELLS.map(({ published }) => Number(published)), points: "only" },
    ],
  };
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
    const { seeds } = context;
    const size = sizeFor(CHAPTER_3_SIZES, context);
    const configs = CELLS.flatMap((cell) => seeds.map((seed) => ({ ...cellConfig(cell, size), seed })));
    const runs = await context.runPairableBatch(configs);
    const byCell = CELLS.map((_, cell) => runs.slice(cell * seeds.length, (cell + 1) * seeds.length));
    const table = CELLS.map(
      (cell, at): NumberRow => ({
        kind: "number",
        label: `Z500 RMSE, m: ${nameOf(cell)}`,
        target: cell.published,
        source: printedIn("table 3.1"),
        ...heightErrors(byCell[at]),
      }),
    );
    return {
      extent: extentOf(size),
      rows: [...table, ...ORDERS.map((pair) => orderClaim(byCell, pair))],
      figures: [figureOf(byCell)],
    };
  },
};
