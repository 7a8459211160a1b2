import type { ExperimentResult } from "../cycling/run-experiment.js";
import type { MeanError, MeanScore } from "../diagnostics/scores.js";
import { diagnosticTables } from "./diagnostic-tables.js";
import { formatInterval, formatScore } from "./score-format.js";
import { formatTable } from "./table.js";

/** A control is one state, and has no spread. */
function scoreRow(label: string, { error, errorInterval, spread, spreadInterval }: MeanError & Partial<MeanScore>) {
  const spreads = spread === undefined ? ["", ""] : [formatScore(spread), formatInterval(spreadInterval)];
  return [label, formatScore(error), formatInterval(errorInterval), ...spreads];
}

/** One table of the observations that were assimilated, and one of those that were only evaluated. */
export function observationTables(
  scores: Partial<Pick<ExperimentResult["observations"], "byType" | "evaluatedByType">>,
): string[] {
  const groups = { observations: scores.byType, "evaluated only": scores.evaluatedByType };
  return Object.entries(groups).flatMap(([title, byType = {}]) => {
    const rows = Object.entries(byType).map(([type, { count, innovation, residual }]) => [
      type.replace(/\p{Cc}/gu, " "),
      String(count),
      ...[innovation.mean, innovation.rms, innovation.expectedRms, residual.mean, residual.rms].map(formatScore),
    ]);
    const heading = [title, "count", "O−B mean", "rms", "expected", "O−A mean", "rms"];
    return rows.length > 0 ? [formatTable([heading, ...rows])] : [];
  });
}

function estimateTables({ estimates = {} }: ExperimentResult): string[] {
  const rows = Object.entries(estimates).flatMap(([name, estimate]) =>
    typeof estimate === "number"
      ? [[name, formatScore(estimate)]]
      : Object.entries(estimate).map(([key, value]) => [`${name} ${key}`.replace(/\p{Cc}/gu, " "), formatScore(value)]),
  );
  return rows.length > 0 ? [formatTable([["estimates", "time mean"], ...rows])] : [];
}

function convergenceNotes({ estimates }: ExperimentResult): string[] {
  const share = estimates?.unconverged;
  if (typeof share !== "number" || !(share > 0)) return [];
  return [`warning: ${formatScore(100 * share)}% of the minimizations did not converge; raise maxIterations`];
}

/** The warnings themselves go to stderr, which a batch job keeps in another file. */
function warningCount({ warnings = [] }: ExperimentResult): string {
  return warnings.length === 0 ? "" : `, with ${warnings.length === 1 ? "a warning" : `${warnings.length} warnings`}`;
}

function statusLine({ status, blowUp, divergence, analysis, members }: ExperimentResult): string {
  if (blowUp)
    return `${status}: ${blowUp.message}${divergence ? `. It had lost track first: ${divergence.message}` : ""}`;
  if (!divergence) return status;
  const remedy = members === 1 ? "try a larger B" : "try more inflation";
  const advice = Number.isNaN(analysis.error) ? `check units and errors, or ${remedy}` : remedy;
  return `${status}: ${divergence.message}; ${advice}`;
}

/** The result of a run, for people. */
export function formatRunSummary(name: string, result: ExperimentResult): string {
  const units = result.units && ` (${result.units})`;
  const isAlone = result.members === 1;
  const rows = [
    ["", `error${units}`, "95% interval", `spread${units}`, "95% interval"],
    scoreRow("background", result.background),
    scoreRow("analysis", result.analysis),
    ...Object.entries(result.control ?? {}).map(([stage, { error, errorInterval }]) =>
      scoreRow(`control ${stage}`, { error, errorInterval }),
    ),
  ];
  const table = formatTable(isAlone ? rows.map((row) => row.slice(0, 3)) : rows);
  const members = `${isAlone ? "one state (no spread)" : `${result.members} members`}${result.control ? " and a control" : ""}`;
  const heading = `${name}: ${result.cycles} cycles scored after ${result.spinup}, ${members}, seed ${result.seed}`;
  return [
    heading,
    ...(result.cycles > 0
      ? [table, ...observationTables(result.observations), ...estimateTables(result), ...diagnosticTables(result)]
      : []),
    ...convergenceNotes(result),
    `status ${statusLine(result)}${warningCount(result)}`,
  ].join("\n\n");
}
