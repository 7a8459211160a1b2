import { diagnosticCells } from "../diagnostic-cells.js";

export const STAGES = ["background", "analysis"] as const;

/** Places in the palette, so that a quantity has one colour in every figure. */
export const COLORS = { error: 0, spread: 1, other: 2, mean: 3 } as const;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** The spread of one state is stored as zeros, and is not drawn. */
export const hasSpread = (spreads: Iterable<number> = []): boolean => Array.from(spreads).some((spread) => spread > 0);

export const scoreNames = (hasError: boolean, withSpread: boolean): string =>
  hasError ? `error${withSpread ? " and spread" : ""}` : "spread";

/** JSON stores a NaN as null. */
export function figure(value: number | null | undefined): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  // Humidities would otherwise be mostly zeros.
  const isTiny = value !== 0 && Math.abs(value) < 1e-4;
  return (isTiny ? value.toExponential(2) : value.toPrecision(Math.abs(value) >= 10 ? 4 : 3)).replace(/^-/, "−");
}

interface EstimateStyle {
  readonly title: string;
  readonly label: string;
  /** Whether it has either sign, and the units of the state. */
  readonly isOffset?: boolean;
}

const INFLATION = "Inflation Δ (variance factor − 1)";

const ESTIMATES = new Map<string, EstimateStyle>([
  ["inflation", { title: "Inflation Δ", label: INFLATION }],
  ["inflationByVariable", { title: "Inflation Δ by variable", label: INFLATION }],
  ["inflationByRegion", { title: "Inflation Δ by region", label: INFLATION }],
  ["obsErrorVariance", { title: "Observation error variance", label: "Variance (observation units²)" }],
  ["rescalingFactor", { title: "Inflation factor Π", label: "Factor on the rescaled perturbations" }],
  ["staticScale", { title: "Scale γ of the static structures", label: "Factor on the samples of B" }],
  ["noiseFactor", { title: "Factor f of the background noise", label: "f" }],
  ["sdRatio", { title: "B of the day over the static B", label: "Ratio of standard deviations" }],
  ["flooredShare", { title: "Variances of the day at their floor", label: "Share of the state" }],
  ["iterations", { title: "Iterations of the minimizer", label: "Iterations" }],
  ["initialCost", { title: "Cost of the background", label: "J" }],
  ["finalCost", { title: "Cost of the analysis", label: "J" }],
  ["gradientRatio", { title: "Last gradient over the first", label: "Ratio of lengths" }],
  ["unconverged", { title: "Minimizations that did not converge", label: "Share" }],
  ["biasNorm", { title: "Size of the estimated bias", label: "Size in the model's norm" }],
  ["displacementNorm", { title: "Size of the estimated displacement", label: "Size in the model's norm" }],
  ["bias", { title: "Estimated bias", label: "Estimated bias", isOffset: true }],
]);

/** An estimate of a user's treatment goes by its own name. */
export function estimateStyle(name: string): EstimateStyle {
  return ESTIMATES.get(name) ?? { title: name, label: name };
}

export const CELLS = diagnosticCells(figure, " to ");
export const { interval: intervalText, mean: meanCells } = CELLS;
