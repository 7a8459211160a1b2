import type { LeadScore } from "../diagnostics/forecast-scores.js";
import { TERMINAL_CELLS } from "./score-format.js";

/** The rows of a table for the whole distribution, and of one for each event. None for single forecasts. */
export function probabilisticTables(all: readonly LeadScore[]): string[][][] {
  const leads = all.filter(({ spreadErrorRatio }) => spreadErrorRatio);
  if (leads.length === 0) return [];
  const distribution = TERMINAL_CELLS.byLead("lead", " h", leads, [
    ["spread/error", (lead) => lead.spreadErrorRatio],
    ["CRPSS", (lead) => lead.crpsSkill],
    ["ignorance (bits)", (lead) => lead.ignorance],
  ]);
  const events = (leads[0].events ?? []).map(({ name }, at) =>
    TERMINAL_CELLS.byLead(name, " h", leads, [
      ["Brier", (lead) => lead.events?.[at].brier],
      ["Brier skill", (lead) => lead.events?.[at].brierSkill],
      ["ROC area", (lead) => lead.events?.[at].rocArea],
    ]),
  );
  return [distribution, ...events];
}
