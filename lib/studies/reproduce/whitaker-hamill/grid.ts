/** RTPS against a second treatment, as in figures 6–9 and 11. */
import type { Chart } from "../../../diagnostics/chart.js";
import type { EntryContext } from "../entry.js";
import { bestOf, meanErrorOf } from "./evidence.js";
import { noise, relaxation, type Setting, type Tried, type Variation } from "./setup.js";

export interface Grid {
  /** What the second treatment's amount is called, in a row and on an axis. */
  readonly amountName: string;
  readonly amountLabel: string;
  /** Both start at 0. */
  readonly alphas: readonly number[];
  readonly amounts: readonly number[];
  vary(alpha: number, amount: number): Variation;
}

export interface Cell extends Setting {
  readonly alpha: number;
  readonly amount: number;
}

export function additiveGrid(
  samples: Parameters<typeof noise>[0],
  alphas: readonly number[],
  amounts: readonly number[],
  common: Variation = {},
): Grid {
  return {
    amountName: "scale",
    amountLabel: `Scale of the ${samples === "truncation-error" ? "truncation errors" : "12-hour differences"}`,
    alphas,
    amounts,
    vary: (alpha, scale) => ({ ...common, treatments: [...relaxation(alpha), ...noise(samples, scale)] }),
  };
}

const withMidpoints = (values: readonly number[]): number[] =>
  values.flatMap((value, index) =>
    index > 0 ? [Number(((values[index - 1] + value) / 2).toFixed(6)), value] : [value],
  );

/** A long run halves the steps, and adds half a step to the amounts, whose optimum may lie beyond the coarse grid. */
export function gridFor({ long }: EntryContext, grid: Grid): Grid {
  if (!long) return grid;
  const amounts = withMidpoints(grid.amounts);
  const [before, last] = amounts.slice(-2);
  const beyond = Number((2 * last - before).toFixed(6));
  return { ...grid, alphas: withMidpoints(grid.alphas), amounts: [...amounts, beyond] };
}

export const describeGrid = ({ alphas, amounts }: Grid): string =>
  `The grid is coarse, ${alphas.length} × ${amounts.length}.`;

export function cellOf({ amountName, vary }: Grid, alpha: number, amount: number): Cell {
  const label = [alpha > 0 && `α = ${alpha}`, amount > 0 && `${amountName} ${amount}`].filter(Boolean).join(", ");
  return { label, alpha, amount, variation: vary(alpha, amount) };
}

/** Row after row, as a chart takes them. */
export const cellsOf = (grid: Grid): Cell[] =>
  grid.amounts.flatMap((amount) => grid.alphas.map((alpha) => cellOf(grid, alpha, amount)));

/** The best of RTPS alone, of the second treatment alone, and of the two together. */
export function optimaOf(cells: readonly Tried<Cell>[]) {
  return {
    rtps: bestOf(cells.filter(({ alpha, amount }) => alpha > 0 && amount === 0)),
    alone: bestOf(cells.filter(({ alpha, amount }) => alpha === 0 && amount > 0)),
    both: bestOf(cells.filter(({ alpha, amount }) => alpha > 0 && amount > 0)),
  };
}

/** Close together near the minimum, or the corner with no inflation would take the whole colour scale. */
const LEVELS_OVER_LEAST = [1.01, 1.025, 1.05, 1.1, 1.2, 1.35, 1.6, 2];

/** The paper's contours, and the few values that they rest on. */
export function gridFigures(figure: number, subject: string, grid: Grid, cells: readonly Tried<Cell>[]): Chart[] {
  const best = bestOf(cells);
  const least = meanErrorOf(best);
  const levels = LEVELS_OVER_LEAST.map((ratio) => Number((ratio * least).toPrecision(3)));
  const common = {
    x: { label: "RTPS α", values: grid.alphas },
    y: { label: grid.amountLabel, values: grid.amounts },
    values: cells.map(meanErrorOf),
    color: { label: "Background error (m/s)", ...(least > 0 && { levels: [...new Set(levels)] }) },
    missingLabel: "blew up",
  };
  const star = least > 0 ? [{ x: best.alpha, y: best.amount, label: "least error", symbol: "star" as const }] : [];
  const dots = cells.map(({ alpha, amount }) => ({ x: alpha, y: amount, label: "run", symbol: "dot" as const }));
  const caption = "Interpolated linearly: only the dots are measured.";
  return [
    { ...common, kind: "contour", title: `Figure ${figure}: ${subject}`, caption, markers: [...dots, ...star] },
    { ...common, kind: "heatmap", title: `The runs of figure ${figure}`, markers: star },
  ];
}
