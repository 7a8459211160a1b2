import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { Chart } from "../../diagnostics/chart.js";
import { TYPE_COLUMN } from "../../runs/cycle-table.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import { COLORS, figure } from "./labels.js";
import { hasValues, overTime, sizeAxis } from "./time-chart.js";

function innovationChart(run: StoredRun, title: string, column: string, caption?: string): Chart[] {
  const [actual, expected] = [column, column.replace("_rms", "_expected_rms")].map((name) => run.series[name]);
  if (!hasValues(actual) || !hasValues(expected)) return [];
  const lines = [
    { label: "Actual", values: actual, color: COLORS.error },
    { label: "Expected", values: expected, color: COLORS.spread },
  ];
  return [{ title, caption, ...overTime(run, lines), y: sizeAxis(run, lines, "O−B RMS (observation units)") }];
}

function innovationCharts(run: StoredRun): Chart[] {
  const byType = Object.keys(run.series)
    .sort()
    .flatMap((column) => {
      const [, use, statistic, type] = TYPE_COLUMN.exec(column) ?? [];
      return statistic === "rms" ? innovationChart(run, `Innovations: ${type}, ${use}`, column) : [];
    });
  const caption =
    "All types of observation together, unscaled: the type with the largest errors in its units dominates.";
  return byType.length > 0 ? byType : innovationChart(run, "Innovations", "innovation_rms", caption);
}

function departureTables({ byType, evaluatedByType = {}, unused }: ExperimentResult["observations"]): Table[] {
  const tableOf = (scores: typeof byType, heading: string, caption: string): Table => ({
    caption,
    columns: [heading, "Count", "O−B mean", "O−B RMS", "Expected", "O−A mean", "O−A RMS"],
    rows: Object.entries(scores).map(([type, { count, innovation, residual }]) => [
      type,
      count.toLocaleString("en-US"),
      ...[innovation.mean, innovation.rms, innovation.expectedRms, residual.mean, residual.rms].map(figure),
    ]),
  });
  const used = tableOf(
    byType,
    "Type",
    "Observation minus background (O−B) and minus analysis (O−A), in each type's own units. " +
      "The RMS of O−B is as expected when the spread and the observation error are both right.",
  );
  const evaluated = tableOf(
    evaluatedByType,
    "Evaluated only",
    "These were never assimilated, so O−A is an independent test of the analysis.",
  );
  const left: Table = {
    columns: ["Not used", "Count"],
    rows: Object.entries(unused).map(([reason, count]) => [reason, count.toLocaleString("en-US")]),
  };
  return [used, evaluated, left].filter(({ rows }) => rows.length > 0);
}

export function observationSections(run: StoredRun): Section[] {
  const observations = run.result?.observations;
  const tables = observations ? departureTables(observations) : [];
  const charts = innovationCharts(run);
  if (tables.length + charts.length === 0) return [];
  return [{ heading: "Observation space", text: observations?.notes.join("\n\n") || undefined, tables, charts }];
}
