import { type Chart, fromZero, lineChart, type Series } from "../../diagnostics/chart.js";
import type { LeadScore } from "../../diagnostics/lead-history.js";
import { evenlyChosen, type LeadColumn } from "../diagnostic-cells.js";
import type { Table } from "../page.js";
import { byLead, withBars } from "./curves.js";
import { CELLS } from "./labels.js";

const DISTRIBUTION_SCORES = [
  { key: "spreadErrorRatio", label: "Spread over error", references: [{ y: 1, label: "Reliable" }] },
  { key: "crpsSkill", label: "CRPSS", references: [] },
  { key: "ignorance", label: "Ignorance (bits)", references: [] },
] as const;
const EVENT_SCORES = [
  { key: "brier", label: "Brier score" },
  { key: "brierSkill", label: "Brier skill" },
  { key: "rocArea", label: "ROC area" },
] as const;
const MOST_LEADS_IN_DIAGRAM = 4;
const MOST_VARIABLES = 6;
const UNIT = [0, 1] as const;

function tableOf(caption: string, leads: readonly LeadScore[], all: readonly LeadColumn[]): Table {
  const [columns, ...rows] = CELLS.byLead("Lead (hours)", "", leads, all);
  return { caption, columns, rows };
}

const diagonal = (label: string, ends: readonly number[]): Series => ({ label, x: ends, y: ends, dashed: true });

function spreadErrorDiagram(name: string, leads: readonly LeadScore[]): Chart {
  const series = leads.map(({ leadHours, byVariable }) => {
    const bins = byVariable?.[name].spreadErrorBins ?? [];
    const [spreads, errors] = [bins.map(({ spread }) => spread), bins.map(({ error }) => error)];
    return withBars(`${leadHours} h`, spreads, errors);
  });
  const reliable = diagonal("Reliable", [0, Math.max(...series.flatMap(({ x }) => x))]);
  const [x, y] = ["RMS spread", "RMS error"].map(fromZero);
  return lineChart(`Error against spread: ${name}`, x, y, [...series, reliable], {
    caption: "Cases are binned by their spread, which is corrected for the ensemble's size. In the variable's units.",
  });
}

function eventDiagrams(name: string, event: number, leads: readonly LeadScore[]): Chart[] {
  const reliability = leads.map((lead) => {
    const bins = lead.events?.[event].reliability ?? [];
    const [probabilities, frequencies] = [bins.map((bin) => bin.probability), bins.map((bin) => bin.frequency)];
    return withBars(`${lead.leadHours} h`, probabilities, frequencies);
  });
  const roc = leads.map(({ leadHours, events }): Series => {
    const { falseAlarmRates = [], hitRates = [] } = events?.[event].roc ?? {};
    // JSON stores a NaN as null.
    const [x, y] = [falseAlarmRates, hitRates].map((rates) => rates.map((rate) => rate ?? Number.NaN));
    return { label: `${leadHours} h`, x, y, points: true };
  });
  const square = (title: string, x: string, y: string, series: Series[]): Chart =>
    lineChart(`${title}: ${name}`, { label: x, domain: UNIT }, { label: y, domain: UNIT }, series);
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
  const some = evenlyChosen(leads, MOST_LEADS_IN_DIAGRAM);
  const distribution = DISTRIBUTION_SCORES.map(({ key, label }): LeadColumn => [label, (lead) => lead[key]]);
  const eventTables = events.map((name, at) => {
    const columns = EVENT_SCORES.map(({ key, label }): LeadColumn => [label, (lead) => lead.events?.[at][key]]);
    return tableOf(`Event: ${name}`, leads, columns);
  });
  const charts = [
    ...DISTRIBUTION_SCORES.flatMap(({ key, label, references }) => {
      const columns = variables.map((name): LeadColumn => [name, (lead) => lead.byVariable?.[name][key]]);
      return byLead(leads, label, label, columns).map((chart) => ({ ...chart, references }));
    }),
    ...variables.map((name) => spreadErrorDiagram(name, some)),
    ...EVENT_SCORES.slice(1).flatMap(({ key, label }) => {
      const columns = events.map((name, at): LeadColumn => [name, (lead) => lead.events?.[at][key]]);
      return byLead(leads, label, label, columns);
    }),
    ...events.flatMap((name, at) => eventDiagrams(name, at, some)),
  ];
  return { tables: [tableOf("The whole distribution", leads, distribution), ...eventTables], charts };
}
