import { capitalized, withUnits } from "../../core/words.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { LeadScore } from "../../diagnostics/lead-history.js";
import { levelTables, profilesOf, withNames } from "../../diagnostics/profiles.js";
import type { VariableSplit } from "../../diagnostics/splits.js";
import type { VariableScore } from "../../diagnostics/variable-history.js";
import type { Section, Table } from "../page.js";
import { COLORS, figure, intervalText, STAGES } from "./labels.js";
import { levelChart } from "./level-charts.js";

const MOST_LEADS_DRAWN = 5;
const BIAS_TEXT =
  "Bias is the root mean square of each point's time-mean error; in a short run, much of it is sampling noise.";

/** JSON stores a NaN as null. */
const orNaN = (value?: number): number => value ?? Number.NaN;
function cells({ error, errorInterval, spread, bias }: Partial<VariableScore>): string[] {
  return [figure(error), intervalText(errorInterval), figure(spread), figure(bias)];
}

export function variableSection(split: VariableSplit): Section {
  const { profiles, others } = profilesOf(withNames(split));
  const columns = ["", ...STAGES.flatMap((stage) => [`${capitalized(stage)} error`, "95% interval", "Spread", "Bias"])];
  const rows = others.map((each) => [
    withUnits(each.name, each.units),
    ...STAGES.flatMap((stage) => cells(each[stage])),
  ]);
  const byLevel = levelTables(profiles, ({ analysis }) => `${figure(analysis.error)} / ${figure(analysis.spread)}`);
  const charts = profiles.map((profile) => {
    const curve = (stage: (typeof STAGES)[number], score: "error" | "spread" | "bias") => ({
      label: `${capitalized(stage)} ${score}`,
      x: profile.entries.map((entry) => orNaN(entry[stage][score])),
      color: COLORS[score === "bias" ? "other" : score],
      dashed: stage === "analysis",
    });
    const sizes = STAGES.flatMap((stage) => [curve(stage, "error"), curve(stage, "spread")]);
    return levelChart(profile, "Scores", [...sizes, curve("analysis", "bias")]);
  });
  return {
    heading: "Scores by variable",
    text: BIAS_TEXT,
    tables: [
      ...byLevel.map((table) => ({ ...table, caption: "Analysis error / spread" })),
      ...(rows.length > 0 ? [{ columns, rows }] : []),
    ],
    charts,
  };
}

/** Tables of the longest lead that any forecast reached, and profiles of the error at up to five leads. */
export function leadVariableFigures(leads: readonly LeadScore[]): { tables: Table[]; charts: Chart[] } {
  const reached = leads.filter(({ variableSplit }) => variableSplit);
  const last = reached.at(-1);
  if (!last?.variableSplit) return { tables: [], charts: [] };
  const stride = Math.ceil(reached.length / MOST_LEADS_DRAWN);
  const drawn = reached.filter((_, at) => (reached.length - 1 - at) % stride === 0);
  const { profiles, others } = profilesOf(withNames(last.variableSplit));
  const rows = others.map((score) => [withUnits(score.name, score.units), ...cells(score)]);
  const columns = [`At ${last.leadHours} h`, "Error", "95% interval", "Spread", "Bias"];
  const byLevel = levelTables(profiles, ({ error, bias }) => `${figure(error)} / ${figure(bias)}`);
  return {
    tables: [
      ...byLevel.map((table) => ({ ...table, caption: `Error / bias at ${last.leadHours} h` })),
      ...(rows.length > 0 ? [{ columns, rows }] : []),
    ],
    charts: profiles.map((profile) => {
      const errors = drawn.map(({ leadHours, variableSplit }, color) => ({
        label: `${leadHours} h`,
        x: profile.entries.map(({ name }) => orNaN(variableSplit?.[name].error)),
        color,
      }));
      const x = profile.entries.map(({ bias }) => orNaN(bias));
      const bias = { label: `Bias at ${last.leadHours} h`, x, color: drawn.length - 1, dashed: true };
      return levelChart(profile, "Forecast error", [...errors, bias]);
    }),
  };
}
