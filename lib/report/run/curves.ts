import { type Axis, lineChart } from "../../diagnostics/chart.js";
import type { LeadScore } from "../../diagnostics/lead-history.js";
import type { MeanWithInterval } from "../../diagnostics/time-mean.js";
import type { LeadColumn } from "../diagnostic-cells.js";

/** Means as points with error bars. JSON stores a NaN as null. */
export function withBars(label: string, x: number[], means: readonly (Partial<MeanWithInterval> | undefined)[]) {
  const [low, high] = [0, 1].map((end) => means.map((each) => each?.interval?.[end] ?? Number.NaN));
  return { label, x, y: means.map((each) => each?.mean ?? Number.NaN), band: { low, high }, points: true };
}

/** A curve for each column that has a value, with the colours from `first` on. No chart if none has. */
export function byLead(leads: readonly LeadScore[], name: string, y: Axis | string, columns: LeadColumn[], first = 0) {
  const hours = leads.map(({ leadHours }) => leadHours);
  const series = columns
    .map(([label, read], at) => ({ ...withBars(label, hours, leads.map(read)), color: first + at }))
    .filter((curve) => curve.y.some(Number.isFinite));
  return series.length > 0 ? [lineChart(`${name} by lead`, "Lead (hours)", y, series)] : [];
}
