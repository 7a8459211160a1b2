import { capitalized, withUnits } from "../../core/words.js";
import { type Chart, fromZero } from "../../diagnostics/chart.js";
import type { ForecastScores } from "../../diagnostics/forecast-scores.js";
import type { LeadScore } from "../../diagnostics/lead-history.js";
import { LEAD_HEADINGS, type LeadColumn } from "../diagnostic-cells.js";
import type { Section } from "../page.js";
import { byLead } from "./curves.js";
import { CELLS, COLORS, counted } from "./labels.js";
import { probabilisticFigures } from "./probabilistic-scores.js";
import { leadVariableFigures } from "./variable-scores.js";

function leadCharts(leads: readonly LeadScore[], units: string): Chart[] {
  const error: LeadColumn = ["Error", (lead) => ({ mean: lead.error, interval: lead.errorInterval })];
  const spread: LeadColumn = ["Spread", (lead) => ({ mean: lead.spread, interval: lead.spreadInterval })];
  const sizes = leads.some((lead) => Number.isFinite(lead.spread)) ? "Error and spread" : "Error";
  const name = "Anomaly correlation";
  return [
    ...byLead(leads, sizes, fromZero(withUnits(sizes, units)), [error, spread], COLORS.error),
    ...byLead(leads, name, name, [[name, (lead) => lead.anomalyCorrelation]], COLORS.other),
  ];
}

export function forecastSection(scores: ForecastScores, units: string): Section {
  const { from, about, against, corrected, blewUp, leads } = scores;
  const rows = leads.map((lead) => [String(lead.leadHours), ...CELLS.lead(lead)]);
  const columns = ["Lead (hours)", ...LEAD_HEADINGS.map(capitalized)];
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
