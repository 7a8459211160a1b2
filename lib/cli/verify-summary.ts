import { plural } from "../core/words.js";
import { MISMATCH } from "../tools/verify/difference.js";
import type { StageComparison } from "../tools/verify/ledger.js";
import type { VerifyResult } from "../tools/verify/verify.js";
import { formatTable } from "./table.js";

function formatDifference(difference: number): string {
  if (difference === MISMATCH) return "unbounded";
  return difference === 0 ? "0" : difference.toExponential(1);
}

function stageRow({ stage, largestDifference, largestAt, compared, calls }: StageComparison): string[] {
  if (calls === 0) return [stage, "-", "no kernel calls"];
  const cycle = largestAt?.cycle === undefined ? "" : `, cycle ${largestAt.cycle}`;
  const place = largestAt ? `${largestAt.kernel} (${largestAt.detail})${cycle}` : "";
  return [stage, formatDifference(largestDifference), `${compared} of ${calls}`, place];
}

function omissions(stages: readonly StageComparison[]): string[] {
  const line = (what: string, count: (stage: StageComparison) => number): string[] => {
    const counts = stages.filter((stage) => count(stage) > 0).map((stage) => `${stage.stage} ${count(stage)}`);
    return counts.length > 0 ? [`${what}: ${counts.join(", ")}.`] : [];
  };
  return [
    ...line("Calls not compared", ({ calls, compared }) => calls - compared),
    ...line("Forecasts compared over their first steps only", ({ firstStepsOnly }) => firstStepsOnly),
    ...line("Forecasts compared for some members only", ({ someMembersOnly }) => someMembersOnly),
    "Code that calls no kernel, such as a model of your own, is the same on both backends and is not compared.",
  ];
}

function verdict({ status, largestDifference, tolerance }: VerifyResult): string {
  const largest = `the largest relative difference is ${formatDifference(largestDifference)}`;
  if (status === "differs") return `The backends DIFFER: ${largest}, over the tolerance of ${tolerance}.`;
  return `The backends agree${status === "blew-up" ? " until the blow-up" : ""}: ${largest}, within ${tolerance}.`;
}

export function formatVerifySummary(name: string, result: VerifyResult): string {
  const { backend, cycles, spinup, stages } = result;
  const length = `${plural(cycles, "cycle")}${spinup > 0 ? ` after ${spinup} of spin-up` : ""}`;
  return [
    `${name}: native (${backend.vectorLevel}) against reference, ${length}`,
    formatTable([["stage", "difference", "calls compared", "largest in"], ...stages.map(stageRow)], 4),
    omissions(stages).join("\n"),
    verdict(result),
  ].join("\n\n");
}
