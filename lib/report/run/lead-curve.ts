import type { Series } from "../../diagnostics/chart.js";
import type { LeadScore } from "../../diagnostics/forecast-scores.js";
import type { Interval } from "../../diagnostics/time-mean.js";

type Reading = (lead: LeadScore) => readonly [value: number | undefined, interval: Interval | undefined];

/** None if no lead has a value. JSON stores a NaN as null. */
export function curve(leads: readonly LeadScore[], label: string, color: number, pick: Reading): Series[] {
  const picked = leads.map(pick);
  const y = picked.map(([value]) => value ?? Number.NaN);
  const [low, high] = [0, 1].map((end) => picked.map(([, interval]) => interval?.[end] ?? Number.NaN));
  const x = leads.map(({ leadHours }) => leadHours);
  return y.some(Number.isFinite) ? [{ label, x, y, band: { low, high }, points: true, color }] : [];
}
