/** Part II: the share of runs that blow up on sparse, accurate networks. */

import { meanOf } from "../../../core/arithmetic.js";
import type { Chart } from "../../../diagnostics/chart.js";
import { lineChart } from "../../../diagnostics/chart.js";
import type { Entry, Printed, Row } from "../entry.js";
import { claim } from "../rows.js";
import { PAPER_CLAIM, printedIn } from "../source.js";
import { blowUpRow, blowUps, type FilterPair, LORENZ_96, runBothFilters, sparseConfig } from "./setup.js";

const FILTERS = ["etkf", "vlkf"] as const;
const HOURS = [6, 12, 18, 24, 30];
const QUICK_HOURS = [12, 24];

/** By spacing, then by the intervals above. One cell is printed as "x", and a share of none as "0". */
const PUBLISHED: Record<keyof FilterPair, Record<number, readonly (Printed | undefined)[]>> = {
  etkf: {
    3: ["0.00", "0.03", "0.11", "0.44", "0.67"],
    4: ["0.04", "0.29", "0.64", "0.83", "0.82"],
    5: ["0.40", "0.73", "0.89", "0.82", "0.19"],
    6: [undefined, "0.98", "0.76", "0.05", "0.01"],
  },
  vlkf: {
    3: ["0.00", "0.02", "0.01", "0.01", "0.00"],
    4: ["0.03", "0.12", "0.02", "0.00", "0.00"],
    5: ["0.24", "0.10", "0.00", "0.00", "0.00"],
    6: ["0.42", "0.01", "0.00", "0.00", "0.00"],
  },
};
const SPACINGS = Object.keys(PUBLISHED.etkf).map(Number);

interface Cell extends FilterPair {
  readonly every: number;
  readonly hours: number;
}

function rowOf(filter: keyof FilterPair, { every, hours, [filter]: runs }: Cell): Row {
  const label = `${filter.toUpperCase()}: every ${every}, ${hours} h`;
  const target = PUBLISHED[filter][every][HOURS.indexOf(hours)];
  return { ...blowUpRow(label, runs), target, source: printedIn("blow-up tables") };
}

/** One a seed. */
function shareOfCells(filter: keyof FilterPair, cells: readonly Cell[]): number[] {
  const outcomes = cells.map((cell) => blowUps(cell[filter]));
  return outcomes[0].map((_, seed) => meanOf(outcomes.map((outcome) => outcome[seed])));
}

function figureOf(filter: keyof FilterPair, cells: readonly Cell[]): Chart {
  const series = SPACINGS.map((every) => {
    const line = cells.filter((cell) => cell.every === every);
    const y = line.map((cell) => meanOf(blowUps(cell[filter])));
    return { label: `every ${every}`, x: line.map(({ hours }) => hours), y, points: true };
  });
  const title = `Blow-ups of the ${filter.toUpperCase()}`;
  return lineChart(title, "Interval between observations (h)", "Share of runs", series);
}

export const BLOW_UP_ENTRY: Entry = {
  name: "gottwald-blow-up",
  title: "The share of runs that blow up",
  setup:
    "Lorenz-96 with every n-th variable observed, at 20 of the 60 published cells for each filter. Our choices: an error of 0.05 climate standard deviations; implicit midpoint by fixed-point iteration, step 1/240, whose failure is a blow-up; 30 time units; 41 members, started 3.6 around the truth; background covariance × 1.05.",
  source: PAPER_CLAIM,
  seeds: { full: 20, quick: 5 },
  costSeconds: { full: 100, quick: 9 },
  async run(context) {
    const intervals = context.quick ? QUICK_HOURS : HOURS;
    const networks = SPACINGS.flatMap((every) => intervals.map((hours) => ({ every, hours, noise: 0.05 })));
    const model = { ...LORENZ_96, integrator: "implicit-midpoint" };
    const configs = networks.map((network) => ({ ...sparseConfig(network, 30), model }));
    const cells = (await runBothFilters(context, configs)).map((pair, index) => ({ ...networks[index], ...pair }));
    const fewer = claim("All cells: VLKF less ETKF", shareOfCells("vlkf", cells), "below", shareOfCells("etkf", cells));
    return {
      rows: [...FILTERS.flatMap((filter) => cells.map((cell) => rowOf(filter, cell))), fewer],
      figures: FILTERS.map((filter) => figureOf(filter, cells)),
    };
  },
};
