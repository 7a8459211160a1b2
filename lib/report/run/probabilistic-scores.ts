import type { Chart, Series } from "../../diagnostics/chart.js";
import type { LeadScore } from "../../diagnostics/forecast-scores.js";
import type { MeanWithInterval } from "../../diagnostics/time-mean.js";
import type { Table } from "../page.js";
import { meanCells } from "./labels.js";
import { curve } from "./lead-curve.js";
import { evenlyChosen } from "./rank-histograms.js";

type Column = readonly [label: string, read: (lead: LeadScore) => MeanWithInterval | undefined];

const DISTRIBUTION_SCORES = [
  { key: "spreadErrorRatio", label: "Spread over error", reference: { y: 1, label: "Reliable" } },
  { key: "crpsSkill", label: "CRPSS" },
  { key: "ignorance", label: "Ignorance (bits)" },
] as const;
const EVENT_SCORES = [
  { key: "brier", label: "Brier score" },
  { key: "brierSkill", label: "Brier skill" },
  { key: "rocArea", label: "ROC area" },
] as const;
const MOST_LEADS_IN_DIAGRAM = 4;
const MOST_VARIABLES = 6;
const UNIT = [0, 1] as const;

function tableOf(caption: string, leads: readonly LeadScore[], all: readonly Column[]): Table {
  const columns = all.filter(([, read]) => leads.some(read));
  return {
    caption,
    columns: ["Lead (hours)", ...columns.flatMap(([label]) => [label, "95% interval"])],
    rows: leads.map((lead) => [String(lead.leadHours), ...columns.flatMap(([, read]) => meanCells(read(lead)))]),
  };
}

function byLead(
  label: string,
  leads: readonly LeadScore[],
  columns: readonly Column[],
  reference?: { y: number },
): Chart[] {
  const series = columns.flatMap(([name, read], color) =>
    curve(leads, name, color, (lead) => [read(lead)?.mean, read(lead)?.interval]),
  );
  const axes = { x: { label: "Lead (hours)" }, y: { label }, ...(reference && { references: [reference] }) };
  return series.length > 0 ? [{ kind: "lines", title: `${label} by lead`, ...axes, series }] : [];
}

/** Evenly chosen, with the first and the last. */
function someLeads(leads: readonly LeadScore[]): LeadScore[] {
  const count = Math.min(leads.length, MOST_LEADS_IN_DIAGRAM);
  return Array.from(
    { length: count },
    (_, at) => leads[Math.round((at * (leads.length - 1)) / Math.max(1, count - 1))],
  );
}

function withBars({ leadHours }: LeadScore, x: number[], scores: MeanWithInterval[]): Series {
  const [low, high] = [0, 1].map((end) => scores.map(({ interval }) => interval?.[end] ?? Number.NaN));
  return { label: `${leadHours} h`, x, y: scores.map(({ mean }) => mean), band: { low, high }, points: true };
}

const diagonal = (label: string, ends: readonly number[]): Series => ({ label, x: ends, y: ends, dashed: true });

function spreadErrorDiagram(name: string, leads: readonly LeadScore[]): Chart {
  const series = leads.map((lead) => {
    const bins = lead.byVariable?.[name].spreadErrorBins ?? [];
    return withBars(
      lead,
      bins.map(({ spread }) => spread),
      bins.map(({ error }) => error),
    );
  });
  const largest = Math.max(...series.flatMap(({ x }) => Array.from(x)));
  return {
    kind: "lines",
    title: `Error against spread: ${name}`,
    caption: "Cases are binned by their spread, which is corrected for the ensemble's size. In the variable's units.",
    x: { label: "RMS spread", zero: true },
    y: { label: "RMS error", zero: true },
    series: [...series, diagonal("Reliable", [0, largest])],
  };
}

function eventDiagrams(name: string, event: number, leads: readonly LeadScore[]): Chart[] {
  const reliability = leads.map((lead) => {
    const bins = lead.events?.[event].reliability ?? [];
    return withBars(
      lead,
      bins.map(({ probability }) => probability),
      bins.map(({ frequency }) => frequency),
    );
  });
  const roc = leads.map(({ leadHours, events }): Series => {
    const { falseAlarmRates = [], hitRates = [] } = events?.[event].roc ?? {};
    // JSON stores a NaN as null.
    const [x, y] = [falseAlarmRates, hitRates].map((rates) => rates.map((rate) => rate ?? Number.NaN));
    return { label: `${leadHours} h`, x, y, points: true };
  });
  const square = (title: string, x: string, y: string, series: Series[]): Chart => ({
    kind: "lines",
    title: `${title}: ${name}`,
    x: { label: x, domain: UNIT },
    y: { label: y, domain: UNIT },
    series,
  });
  return [
    square("Reliability", "Forecast probability", "Observed frequency", [...reliability, diagonal("Reliable", UNIT)]),
    square("ROC", "False-alarm rate", "Hit rate", [...roc, diagonal("No skill", UNIT)]),
  ];
}

/** Nothing for single forecasts. */
export function probabilisticFigures(all: readonly LeadScore[]): { tables: Table[]; charts: Chart[] } {
  const leads = all.filter(({ spreadErrorRatio }) => spreadErrorRatio);
  if (leads.length === 0) return { tables: [], charts: [] };
  const variables = evenlyChosen(Object.keys(leads[0].byVariable ?? {}), MOST_VARIABLES);
  const events = (leads[0].events ?? []).map(({ name }) => name);
  const tables = [
    tableOf(
      "The whole distribution",
      leads,
      DISTRIBUTION_SCORES.map(({ key, label }) => [label, (lead) => lead[key]]),
    ),
    ...events.map((name, at) =>
      tableOf(
        `Event: ${name}`,
        leads,
        EVENT_SCORES.map(({ key, label }) => [label, (lead) => lead.events?.[at][key]]),
      ),
    ),
  ];
  const charts = [
    ...DISTRIBUTION_SCORES.flatMap((score) => {
      const columns = variables.map((name): Column => [name, (lead) => lead.byVariable?.[name][score.key]]);
      return byLead(score.label, leads, columns, "reference" in score ? score.reference : undefined);
    }),
    ...variables.map((name) => spreadErrorDiagram(name, someLeads(leads))),
    ...EVENT_SCORES.slice(1).flatMap(({ key, label }) =>
      byLead(
        label,
        leads,
        events.map((name, at) => [name, (lead) => lead.events?.[at][key]]),
      ),
    ),
    ...events.flatMap((name, at) => eventDiagrams(name, at, someLeads(leads))),
  ];
  return { tables, charts };
}
