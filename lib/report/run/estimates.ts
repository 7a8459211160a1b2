import { withUnits } from "../../core/words.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { PlotData, PlotField } from "../../diagnostics/plot-data.js";
import { heightsSchema } from "../../models/two-level/heights.js";
import { directSchema } from "../../observations/direct.js";
import { CONTROL_COLUMNS, FIXED_COLUMNS, TYPE_COLUMN } from "../../runs/cycle-table.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import { drawnFields, highValue, mapChart, profileChart, samplingText, signedScale } from "./field-charts.js";
import { estimateStyle, figure } from "./labels.js";
import { hasValues, overTime, sizeAxis, type TimeSeries } from "./time-chart.js";

/** The palette tells no more lines apart. */
const LINES_PER_CHART = 6;
const ERROR_SD_SCHEMAS = new Map([
  ["direct", directSchema.shape.errorSd],
  ["heights", heightsSchema.shape.errorSd],
]);

/** That of the noise which a twin experiment added to its observations. */
function trueErrorVariance({ config }: StoredRun): number | undefined {
  const errorSd = config && ERROR_SD_SCHEMAS.get(config.observations.type)?.safeParse(config.observations.errorSd).data;
  return errorSd && errorSd ** 2;
}

/** A column is named for its estimate and then, after a dot, for a key such as the observation type. */
function seriesByEstimate({ series }: StoredRun): Map<string, TimeSeries[]> {
  const groups = new Map<string, TimeSeries[]>();
  for (const [column, values] of Object.entries(series)) {
    const isScore = FIXED_COLUMNS.includes(column) || CONTROL_COLUMNS.includes(column) || TYPE_COLUMN.test(column);
    if (isScore || !hasValues(values)) continue;
    const [name, ...key] = column.split(".");
    const group = groups.get(name) ?? [];
    groups.set(name, [...group, { label: key.join(".") || "Estimate", values, color: group.length % LINES_PER_CHART }]);
  }
  return groups;
}

function timeCharts(run: StoredRun, name: string, all: readonly TimeSeries[]): Chart[] {
  const { title, label } = estimateStyle(name);
  const truth = name === "obsErrorVariance" ? trueErrorVariance(run) : undefined;
  return Array.from({ length: Math.ceil(all.length / LINES_PER_CHART) }, (_, chart) => {
    const lines = all.slice(chart * LINES_PER_CHART, (chart + 1) * LINES_PER_CHART);
    // The axis takes in the true value, however far the estimate is from it.
    const shown = truth ? [...lines, { ...lines[0], values: lines[0].values.map(() => truth) }] : lines;
    return {
      title: all.length === 1 && lines[0].label !== "Estimate" ? `${title}: ${lines[0].label}` : title,
      ...overTime(run, lines, { smooth: false }),
      y: name === "obsErrorVariance" ? sizeAxis(run, shown, label) : { label, zero: true },
      references: truth ? [{ y: truth, label: "True value" }] : [],
    };
  });
}

function fieldCharts(data: PlotData, field: PlotField, name: string): Chart[] {
  const { domain, estimates, units } = field;
  const { isOffset, ...style } = estimateStyle(name);
  const title = `${style.title}: ${field.name}`;
  const label = withUnits(style.label, isOffset ? units : undefined);
  const values = estimates[name];
  if (domain.kind === "line") return [profileChart(domain, title, label, [{ label: "Time mean", y: values }])];
  const isSigned = isOffset || values.some((value) => value < 0);
  const color = isSigned ? signedScale(label, values) : { label, domain: [0, highValue(values)] as const };
  return [mapChart(data, domain, title, values, color)];
}

function fieldSections(data: PlotData | undefined): Section[] {
  if (!data) return [];
  const fields = drawnFields(data);
  // The uncertainty of Anderson's inflation is a setting of his method more than a result.
  const names = Object.keys(fields[0]?.estimates ?? {}).filter((name) => name !== "inflationSd");
  return names.map((name) => ({
    heading: `${estimateStyle(name).title} by place`,
    text: samplingText(data),
    charts: fields.flatMap((field) => fieldCharts(data, field, name)),
  }));
}

function meanTables({ result }: StoredRun): Table[] {
  const rows = Object.entries(result?.estimates ?? {}).flatMap(([name, estimate]) => {
    const { title } = estimateStyle(name);
    if (typeof estimate !== "object" || estimate === null) return [[title, figure(estimate)]];
    return Object.entries(estimate).map(([key, value]) => [`${title}: ${key}`, figure(value)]);
  });
  return rows.length > 0 ? [{ columns: ["Estimate", "Time mean"], rows }] : [];
}

export function estimateSections(run: StoredRun): Section[] {
  const charts = [...seriesByEstimate(run)].flatMap(([name, lines]) => timeCharts(run, name, lines));
  const overTimeSections = charts.length > 0 ? [{ heading: "Estimates", tables: meanTables(run), charts }] : [];
  return [...overTimeSections, ...fieldSections(run.plotData)];
}
