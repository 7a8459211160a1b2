import { capitalized, withUnits } from "../../core/words.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { MeanScore } from "../../diagnostics/scores.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import { counted, figure, intervalText, STAGES } from "./labels.js";

function scoreTable(result: ExperimentResult): Table {
  const hasTruth = Number.isFinite(result.analysis.error);
  const hasSpread = result.members > 1;
  const columns = [
    ...(hasTruth ? [withUnits("Error", result.units), "95% interval"] : []),
    ...(hasSpread ? [withUnits("Spread", result.units), "95% interval"] : []),
    ...(hasTruth && hasSpread ? ["Spread / error"] : []),
  ];
  const cells = ({ error, errorInterval, spread, spreadInterval }: MeanScore): string[] => {
    const spreads = [figure(spread), intervalText(spreadInterval)];
    return hasTruth ? [figure(error), intervalText(errorInterval), ...spreads, figure(spread / error)] : spreads;
  };
  const control = Object.entries((hasTruth && result.control) || {});
  const rows = [
    ...STAGES.map((stage) => [capitalized(stage), ...cells(result[stage])]),
    ...control.map(([stage, score]) => [`Control ${stage}`, ...cells({ ...score, spread: Number.NaN })]),
  ];
  return {
    caption: "Time means in the model's norm. The intervals allow for autocorrelation.",
    columns: ["", ...columns],
    rows: rows.map((row) => row.slice(0, columns.length + 1)),
  };
}

function faultOf({ blowUp, divergence }: ExperimentResult): string | undefined {
  if (!blowUp) return divergence && `Diverged: ${divergence.message}.`;
  return `Blew up: ${blowUp.message}.${divergence ? ` It had lost track first: ${divergence.message}.` : ""}`;
}

function finished(result: ExperimentResult): Omit<Section, "heading"> {
  const { cycles, spinup, members, seed, status } = result;
  const hasTruth = Number.isFinite(result.analysis.error);
  const scored =
    cycles > 0
      ? `${counted(cycles, "cycle")} scored after a spin-up of ${spinup.toLocaleString("en-US")}`
      : "No cycle was scored";
  const sentences = [
    `${scored}, with ${counted(members, "member")}${result.control ? ", a control" : ""} and seed ${seed}.`,
    members === 1 && "One state has no spread.",
    status === "ok" && `Status ok: no sign that the filter lost the ${hasTruth ? "truth" : "observations"}.`,
    cycles > 0 && !hasTruth && "There is no truth, so errors are judged in observation space.",
  ];
  const doubts = (result.warnings ?? []).map((warning) => `Warning: ${warning}.`);
  return {
    text: sentences.filter(Boolean).join(" "),
    warning: [faultOf(result), ...doubts].filter(Boolean).join(" ") || undefined,
    tables: cycles > 0 && (hasTruth || members > 1) ? [scoreTable(result)] : [],
  };
}

export function summarySections({ result, series }: StoredRun): Section[] {
  if (result) return [{ heading: "Summary", ...finished(result) }];
  const shown = series.cycle?.length ? "The figures show what it has stored so far" : "It has stored no cycle yet";
  const warning = `Unfinished: this run was stopped, or is still going. ${shown}. If it was stopped, --resume continues it.`;
  return [{ heading: "Summary", warning }];
}
