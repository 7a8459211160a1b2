import type { Command } from "commander";
import { refuse } from "../../core/errors.js";
import { describeRejections } from "../../observations/screening.js";
import { type AnalyzeFilesResult, analyzeFiles } from "../../offline/analyze/analyze-files.js";
import { analyzeOnRanks } from "../../offline/analyze/analyze-on-ranks.js";
import type { AnalyzeFilesOptions } from "../../offline/analyze/options.js";
import type { VariableSummary } from "../../offline/analyze/summary.js";
import { type AnalyzeFlags, analyzeOptionsFrom, withAnalyzeFlags } from "../analyze-flags.js";
import { interruptible } from "../interrupt.js";
import { withMpi } from "../mpi.js";
import { printJson, printNote, printResult } from "../output.js";
import { removeOnExit } from "../remove-on-exit.js";
import { observationTables } from "../run-summary.js";
import { type BackendFlags, backendFromFlags, withBackendFlags } from "../shared-options.js";
import { formatTable } from "../table.js";

type Flags = AnalyzeFlags & BackendFlags & { mpi?: boolean };

const UNLOCALIZED =
  "The analysis is unlocalized: every observation changes every point, which with few members spreads sampling " +
  "noise. To localize it, give --cutoff-km with a local filter such as the letkf.";
const MOST_OUTPUTS_LISTED = 4;

function variableRow(name: string, { units, used, prior, posterior }: VariableSummary): string[] {
  const figures = [prior?.rmsDeparture, posterior?.rmsDeparture, prior?.spread, posterior?.spread];
  const cells = figures.map((figure) => (figure === undefined ? "–" : String(Number(figure.toPrecision(4)))));
  return [units ? `${name} (${units})` : name, String(used), ...cells];
}

function formatSummary(result: AnalyzeFilesResult): string {
  const { filter, members, size, analysisTime, variables, byType, evaluatedByType, outputs } = result;
  const entries = Object.entries(variables);
  const table = formatTable([
    ["at the observations", "used", "rms O−B", "rms O−A", "spread B", "spread A"],
    ...entries.map(([name, summary]) => variableRow(name, summary)),
  ]);
  const clips = entries.flatMap(([name, { clipped }]) =>
    clipped === undefined ? [] : [`${name}: ${clipped} values clipped to its bounds`],
  );
  const listed = outputs.length > MOST_OUTPUTS_LISTED ? [outputs[0], "…", ...outputs.slice(-2)] : outputs;
  const heading = `${filter}: ${members} members of ${size} values${analysisTime ? `, at ${analysisTime}` : ""}`;
  const areVariables = Object.keys(byType).length === entries.filter(([, { used }]) => used > 0).length;
  const types = observationTables({ byType: areVariables ? undefined : byType, evaluatedByType });
  return [heading, table, ...types, [...clips, `wrote ${listed.join(", ")}`].join("\n")].join("\n\n");
}

async function analyze(
  flags: Flags,
  run: (options: AnalyzeFilesOptions) => Promise<AnalyzeFilesResult>,
): Promise<void> {
  const options = await analyzeOptionsFrom(flags);
  const result = await run({ ...options, backend: backendFromFlags(flags), onNote: printNote });
  // A user's own filter may localize without declaring it.
  const warnings = options.filter.localization || flags.filter === "module" ? [] : [UNLOCALIZED];
  for (const warning of warnings) printNote(warning);
  const { used, evaluated, total } = result.observations;
  printNote(
    [
      `Used ${used} of ${total} observations${evaluated ? `, and evaluated ${evaluated}` : ""}`,
      ...describeRejections(result.observations),
    ].join("\n  "),
  );

  if (flags.json) printJson({ ...result, notes: [...result.notes, ...warnings] });
  else printResult(formatSummary(result));
}

function analyzeAlone(flags: Flags): Promise<void> {
  return analyze(flags, (options) => interruptible((signal) => analyzeFiles({ ...options, signal })));
}

function analyzeWithMpi(flags: Flags): Promise<void> {
  return withMpi(async (communicator, defaultThreads) => {
    if (flags.filter === "module") {
      refuse("--mpi: a rank holds only part of the state, and a filter of your own may need all of it");
    }
    const threads = flags.threads ?? (flags.backend === "reference" ? undefined : defaultThreads);
    await analyze({ ...flags, threads }, (options) =>
      analyzeOnRanks(options, communicator, (temporaries) => removeOnExit(temporaries, printNote)),
    );
  });
}

export function registerAnalyze(program: Command): void {
  const command = program.command("analyze").description("assimilate observations into your own NetCDF ensemble");
  withBackendFlags(withAnalyzeFlags(command))
    .option("--mpi", "divide the grid among the ranks that mpirun started")
    .action((flags: Flags) => (flags.mpi ? analyzeWithMpi(flags) : analyzeAlone(flags)));
}
