import { withUnits } from "../../core/words.js";
import { type Axis, type Chart, fromZero, lineChart, numbersOf, type ReferenceLine } from "../../diagnostics/chart.js";
import type { SingularVectors } from "../../diagnostics/singular-vectors.js";
import type { Section } from "../page.js";
import { drawnFields, mapChart, profileChart } from "./field-charts.js";
import { COLORS, meanCells } from "./labels.js";

/** JSON stores a NaN as null. */
function byVector(title: string, y: Axis, values: readonly number[], references?: ReferenceLine[]): Chart[] {
  const series = [{ label: title, x: numbersOf(values), y: values.map((value) => value ?? Number.NaN), points: true }];
  return values.length > 0 ? [lineChart(title, "Vector number", y, series, { references })] : [];
}

function vectorCharts({ name, units, domain, initial, evolved }: SingularVectors["leadingVector"][number]): Chart[] {
  const label = withUnits("Perturbation", units);
  const curves = [
    { label: "At the analysis", y: initial, color: COLORS.spread, dashed: true },
    { label: "Evolved", y: evolved, color: COLORS.spread },
  ];
  if (domain.kind === "line") return [profileChart(domain, `Leading vector: ${name}`, label, curves)];
  // The vector is often confined to a few points, so the scale must reach its peak.
  const limit = [...initial, ...evolved].reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const color = { label, scheme: "diverging", domain: [-limit, limit] } as const;
  return curves.map(({ label: when, y }) =>
    mapChart({ stations: [] }, domain, `Leading vector ${when.toLowerCase()}: ${name}`, y, color),
  );
}

export function singularVectorSection(result: SingularVectors, units: string): Section {
  const percentages = result.explainedVariance.map((share) => 100 * share);
  const cumulative = percentages.map((_, mode) => percentages.slice(0, mode + 1).reduce((sum, share) => sum + share));
  const spread = withUnits("Spread along the axis", units);
  const drawn = drawnFields({ fields: result.leadingVector });
  const rows = [
    ["Growth factor", ...meanCells(result.leadingGrowth)],
    ["Share of the background's variance", ...meanCells(result.leadingExplainedVariance)],
  ];
  return {
    heading: "Singular vectors",
    text:
      "The combinations of the analysis perturbations that explain most of the next background's variance. " +
      "Spectra are time means. The leading vector is that of the last cycle, and its sign is arbitrary.",
    tables: [{ columns: ["Leading vector", "Time mean", "95% interval"], rows }],
    charts: [
      ...byVector("Growth in one cycle", { label: "Growth factor" }, result.growth, [{ y: 1, label: "No growth" }]),
      ...byVector("Background variance explained", { label: "Share (%)", zero: true }, percentages),
      ...byVector("Variance explained up to each vector", { label: "Share (%)", zero: true }, cumulative),
      ...byVector("Singular values of the analysis perturbations", fromZero(spread), result.analysisSingularValues),
      ...drawn.flatMap(vectorCharts),
    ],
  };
}
