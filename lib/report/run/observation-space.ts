import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import { COLORS, figure } from "./labels.js";
import { hasValues, overTime, sizeAxis } from "./time-chart.js";

function innovationCharts(run: StoredRun): Chart[] {
  const { innovation_rms: actual, innovation_expected_rms: expected } = run.series;
  if (!hasValues(actual) || !hasValues(expected)) return [];
  const lines = [
    { label: "Actual", values: actual, color: COLORS.error },
    { label: "Expected", values: expected, color: COLORS.spread },
  ];
  const y = sizeAxis(run, lines, "O−B RMS (observation units)");
  return [
    {
      title: "Innovations",
      caption: "All types of observation together, unscaled: the type with the largest errors in its units dominates.",
      ...overTime(run, lines),
      y,
    },
  ];
}

function departureTables({ byType, unused }: ExperimentResult["observations"]): Table[] {
  const used: Table = {
    caption:
      "Observation minus background (O−B) and minus analysis (O−A), in each type's own units. " +
      "The RMS of O−B is as expected when the spread and the observation error are both right.",
    columns: ["Type", "Count", "O−B mean", "O−B RMS", "Expected", "O−A mean", "O−A RMS"],
    rows: Object.entries(byType).map(([type, { count, innovation, residual }]) => [
      type,
      count.toLocaleString("en-US"),
      ...[innovation.mean, innovation.rms, innovation.expectedRms, residual.mean, residual.rms].map(figure),
    ]),
  };
  const left: Table = {
    columns: ["Not used", "Count"],
    rows: Object.entries(unused).map(([reason, count]) => [reason, count.toLocaleString("en-US")]),
  };
  return [used, left].filter(({ rows }) => rows.length > 0);
}

export function observationSections(run: StoredRun): Section[] {
  const observations = run.result?.observations;
  const tables = observations ? departureTables(observations) : [];
  const charts = innovationCharts(run);
  if (tables.length + charts.length === 0) return [];
  return [{ heading: "Observation space", text: observations?.notes.join("\n\n") || undefined, tables, charts }];
}
