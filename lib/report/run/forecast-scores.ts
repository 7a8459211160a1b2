import type { Chart, Series } from "../../diagnostics/chart.js";
import type { ForecastScores, LeadScore } from "../../diagnostics/forecast-scores.js";
import type { Section } from "../page.js";
import { COLORS, counted, figure, intervalText, meanCells, withUnits } from "./labels.js";
import { curve } from "./lead-curve.js";
import { probabilisticFigures } from "./probabilistic-scores.js";
import { leadVariableFigures } from "./variable-scores.js";

function leadCharts(leads: readonly LeadScore[], units: string): Chart[] {
  const x = { label: "Lead (hours)" };
  const errors = curve(leads, "Error", COLORS.error, (lead) => [lead.error, lead.errorInterval]);
  const spreads = curve(leads, "Spread", COLORS.spread, (lead) => [lead.spread, lead.spreadInterval]);
  const correlations = curve(leads, "Anomaly correlation", COLORS.other, ({ anomalyCorrelation: score }) => [
    score?.mean,
    score?.interval,
  ]);
  const chart = (name: string, y: { label: string; zero?: boolean }, series: Series[]): Chart[] =>
    series.length > 0 ? [{ kind: "lines", title: `${name} by lead`, x, y, series }] : [];
  const sizes = spreads.length > 0 ? "Error and spread" : "Error";
  return [
    ...chart(sizes, { label: withUnits(sizes, units), zero: true }, [...errors, ...spreads]),
    ...chart("Anomaly correlation", { label: "Anomaly correlation" }, correlations),
  ];
}

export function forecastSection(scores: ForecastScores, units: string): Section {
  const { from, about, against, corrected, blewUp, leads } = scores;
  const rows = leads.map((lead) => [
    String(lead.leadHours),
    String(lead.forecasts),
    figure(lead.error),
    intervalText(lead.errorInterval),
    figure(lead.spread),
    ...meanCells(lead.anomalyCorrelation),
  ]);
  const columns = [
    "Lead (hours)",
    "Forecasts",
    "Error",
    "95% interval",
    "Spread",
    "Anomaly correlation",
    "95% interval",
  ];
  const start = {
    members: "every member",
    pairs: `± pairs about the ${about}`,
    mean: "the analysis mean",
    control: "the control",
  }[from];
  const { tables, charts } = probabilisticFigures(leads);
  const byVariable = leadVariableFigures(leads);
  const correction = corrected ? " The trained correction was taken out after every interval." : "";
  const target = against === "truth" ? "the truth" : "the mean of the later analysis";
  return {
    heading: "Forecast scores",
    text: `Free forecasts of ${start}, verified against ${target}.${correction} Bars are 95% intervals.`,
    ...(blewUp > 0 && { warning: `${counted(blewUp, "forecast")} blew up. The later leads score only the others.` }),
    tables: [{ columns, rows }, ...tables, ...byVariable.tables],
    charts: [...leadCharts(leads, units), ...byVariable.charts, ...charts],
  };
}
