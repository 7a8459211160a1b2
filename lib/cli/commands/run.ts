import type { Command } from "commander";
import { buildExperiment } from "../../config/config.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { Cycle } from "../../cycling/cycle.js";
import { type ExperimentResult, runExperiment } from "../../cycling/run-experiment.js";
import { DIAGNOSTIC_NAMES } from "../../diagnostics/diagnostics.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { runDistributed } from "../../runs/ranks/run-distributed.js";
import { runInDirectory } from "../../runs/run-in-directory.js";
import { writeClosingReport } from "../closing-report.js";
import { type ConfigFlags, withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { withMpi } from "../mpi.js";
import { EXIT_CODES, printJson, printNote, printResult } from "../output.js";
import { formatDuration, Progress } from "../progress.js";
import { type RecordedFlags, withRecordedFlags } from "../recorded-flags.js";
import { chooseRun, type RunDirectoryFlags, withRunDirectoryFlags } from "../run-directory-flags.js";
import { formatRunSummary } from "../run-summary.js";
import { formatScore } from "../score-format.js";
import { type BackendFlags, backendFromFlags, parseNames, withBackendFlags } from "../shared-options.js";

function describeBackend({ info }: Backend): string {
  if (info.name === "reference") return "the reference backend, which is hundreds of times slower than the native one";
  return `the native backend (${info.vectorLevel}, ${info.threads} ${info.threads === 1 ? "thread" : "threads"})`;
}

function describeCycle({ background, scored, truth, observations, ensemble }: Cycle): string {
  const fit = truth ? `error ${formatScore(background.error)}` : `${observations.values.length} observations`;
  const spread = ensemble.members > 1 ? `  spread ${formatScore(background.spread)}` : "";
  return `${fit}${spread}${scored ? "" : "  (spin-up)"}`;
}

type RunFlags = ConfigFlags & BackendFlags & RunDirectoryFlags & RecordedFlags & { mpi?: boolean };

async function run(source: string | undefined, flags: RunFlags, communicator?: Communicator): Promise<void> {
  const { name, config, note } = await chooseRun(source, flags);
  if (note) printNote(note);
  const { out, resume, checkpointSeconds, fieldsEvery } = flags;
  const backend = backendFromFlags(flags);
  const isFirst = (communicator?.rank ?? 0) === 0;
  let progress: Progress | undefined;
  const onCycle = (cycle: Cycle): void => {
    if (!isFirst) return;
    if (!progress && cycle.cycle > 1) printNote(`Resumed after cycle ${cycle.cycle - 1}`);
    progress ??= new Progress("cycle", cycle.totalCycles);
    progress.update(cycle.cycle, () => describeCycle(cycle));
  };
  const onWarning = (message: string): void => printNote(`ensda: warning: ${message}`);
  const execute = async (signal: AbortSignal): Promise<ExperimentResult> => {
    const common = { backend, signal, onCycle };
    if (out === undefined) return runExperiment({ ...(await buildExperiment(config)), ...common });
    signal.addEventListener("abort", () => {
      progress?.finish();
      printNote(`Stopping; a second signal exits at once. To continue: ensda run --resume --out ${out}`);
    });
    return runInDirectory({ config, out, name, resume, checkpointSeconds, fieldsEvery, onWarning, ...common });
  };

  const ranks = communicator ? `, on ${communicator.size === 1 ? "1 rank" : `each of ${communicator.size} ranks`}` : "";
  printNote(`Preparing ${name} on ${describeBackend(backend)}${ranks}`);
  const startMs = performance.now();
  const record = out === undefined ? undefined : { out, name, resume, checkpointSeconds, onWarning };
  const running = communicator
    ? runDistributed(config, { communicator, backend, onCycle, record })
    : interruptible(execute);
  const result = await running.finally(() => progress?.finish());
  for (const note of result.observations.notes) printNote(note);
  const unused = Object.entries(result.observations.unused).map(([reason, count]) => `${count} ${reason}`);
  if (unused.length > 0) printNote(`Observations not used: ${unused.join(", ")}`);
  for (const warning of result.warnings ?? []) onWarning(warning);
  printNote(
    result.blowUp
      ? `ensda: ${result.blowUp.message}`
      : `Done in ${formatDuration((performance.now() - startMs) / 1000)}`,
  );

  if (flags.json) printJson(result);
  else printResult(formatRunSummary(name, result));
  if (result.status === "blew-up") process.exitCode = EXIT_CODES.blewUp;
  if (isFirst) await writeClosingReport(out);
}

function runOnRanks(source: string | undefined, flags: RunFlags): Promise<void> {
  return withMpi((communicator, defaultThreads) => {
    if (flags.fieldsEvery !== undefined) refuse("--mpi: --fields-every needs the whole ensemble, which no rank holds");
    const threads = flags.threads ?? (flags.backend === "reference" ? undefined : defaultThreads);
    return run(source, { ...flags, threads }, communicator);
  });
}

export function registerRun(program: Command): void {
  const command = program
    .command("run")
    .description("run a cycled experiment")
    .argument("[preset-or-config]", 'a name from "ensda presets", or a YAML or JSON file; --resume needs none')
    .option(
      "--diagnostics <names>",
      `further statistics, separated by commas: ${DIAGNOSTIC_NAMES.join(", ")}`,
      parseNames,
    )
    .option("--mpi", "spread the ensemble over the ranks that mpirun started");
  withRecordedFlags(withBackendFlags(withRunDirectoryFlags(withConfigFlags(command)))).action(
    (source: string | undefined, flags: RunFlags) => (flags.mpi ? runOnRanks(source, flags) : run(source, flags)),
  );
}
