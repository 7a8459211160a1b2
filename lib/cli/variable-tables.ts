/** Scores by variable and level, as text. */

import { withUnits } from "../core/words.js";
import type { LeadScore, VariableLeadScore } from "../diagnostics/lead-history.js";
import { levelTables, type Profile, profilesOf, withNames } from "../diagnostics/profiles.js";
import type { VariableSplit } from "../diagnostics/splits.js";
import { formatScore } from "./score-format.js";

type Rows = string[][];
export interface TitledRows {
  readonly title?: string;
  readonly rows: Rows;
}

/** Humidities would otherwise be mostly zeros. */
const shown = (value = Number.NaN): string => (value > 0 && value < 1e-3 ? value.toExponential(2) : formatScore(value));

/** The error and spread on each level, and then the bias if asked for. */
function profileRows<Entry>(
  what: string,
  profiles: readonly Profile<Entry>[],
  scoreOf: (entry: Entry) => VariableLeadScore,
  withBias: boolean,
): TitledRows[] {
  const scores = profiles.flatMap(({ entries }) => entries.map(scoreOf));
  const known = (["error", "spread"] as const).filter((key) => scores.some((score) => (score[key] ?? 0) > 0));
  const hasBias = withBias && scores.some(({ bias }) => bias !== undefined);
  const kinds = [...(known.length > 0 ? [known] : []), ...(hasBias ? [["bias"] as const] : [])];
  return kinds.flatMap((keys) =>
    levelTables(profiles, (entry) => keys.map((key) => shown(scoreOf(entry)[key])).join(" / ")).map(
      ({ columns, rows }, at) => ({ title: at === 0 ? `${what} ${keys.join(" / ")}` : "", rows: [columns, ...rows] }),
    ),
  );
}

export function variableTables(split: VariableSplit): TitledRows[] {
  const { profiles, others } = profilesOf(withNames(split));
  const rows = others.map(({ background, analysis, ...variable }) => [
    withUnits(variable.name, variable.units),
    ...[background.error, background.spread, analysis.error, analysis.spread, analysis.bias].map(shown),
  ]);
  const headings = ["variable", "background error", "spread", "analysis error", "spread", "bias"];
  return [
    ...profileRows("background", profiles, ({ background }) => background, false),
    ...profileRows("analysis", profiles, ({ analysis }) => analysis, true),
    ...(rows.length > 0 ? [{ rows: [headings, ...rows] }] : []),
  ];
}

/** Of the longest lead that any forecast reached. */
export function leadVariableTables(leads: readonly LeadScore[]): TitledRows[] {
  const last = leads.findLast(({ variableSplit }) => variableSplit);
  if (!last?.variableSplit) return [];
  const { profiles, others } = profilesOf(withNames(last.variableSplit));
  const what = `${last.leadHours} h forecast`;
  const rows = others.map((score) => [
    withUnits(score.name, score.units),
    ...[score.error, score.spread, score.bias].map(shown),
  ]);
  return [
    ...profileRows(what, profiles, (score) => score, true),
    ...(rows.length > 0 ? [{ rows: [[what, "error", "spread", "bias"], ...rows] }] : []),
  ];
}
