import type { Chart } from "../../diagnostics/chart.js";
import type { ObservationInfluence } from "../../diagnostics/observation-influence.js";
import type { VarianceConsistency } from "../../diagnostics/variance-consistency.js";
import type { Section } from "../page.js";
import { CELLS, counted } from "./labels.js";

/** JSON stores a NaN as null. */
function byTypeChart<Score>(
  title: string,
  label: string,
  byType: Readonly<Record<string, Score>>,
  value: (score: Score) => number,
): Chart[] {
  const categories = Object.keys(byType);
  const values = Object.values(byType).map((score) => value(score) ?? Number.NaN);
  if (!values.some(Number.isFinite)) return [];
  return [
    { kind: "bars", title, x: { label: "Observation type", categories }, y: { label }, series: [{ label, values }] },
  ];
}

export function influenceSection({ method, cycles, all, byType }: ObservationInfluence): Section {
  const rows = [...Object.entries(byType).map(CELLS.influence), CELLS.influence(["All", all])];
  return {
    heading: "Observation influence",
    text:
      "The diagonal of HK: 0 where the analysis ignores an observation, and 1 where it ignores the background. " +
      `Its sum is the degrees of freedom for signal (DFS). The trace is ${method}, over ${counted(cycles, "cycle")}.`,
    tables: [{ columns: ["Type", "Influence", "95% interval", "DFS a cycle"], rows }],
    charts: [
      ...byTypeChart("Mean influence of an observation", "Influence", byType, ({ influence }) => influence.mean),
      ...byTypeChart("Degrees of freedom for signal", "DFS a cycle", byType, ({ dfs }) => dfs),
    ],
  };
}

export function consistencySection(byType: Readonly<Record<string, VarianceConsistency>>): Section {
  const rows = Object.entries(byType).map(CELLS.consistency);
  return {
    heading: "Variance consistency",
    text:
      "The background variance at the observations, as estimated from the departures and as the analysis took it. " +
      "The check (VCC) is zero if they agree, and positive where the analysis trusts its background too much.",
    tables: [{ columns: ["Type", "Estimated HBHᵀ", "Assigned", "VCC", "95% interval"], rows }],
    charts: byTypeChart("Variance consistency check", "(Estimated − assigned) / estimated", byType, ({ vcc }) => vcc),
  };
}
