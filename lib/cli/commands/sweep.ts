import { basename, extname } from "node:path";
import type { Command } from "commander";
import { refuse } from "../../core/errors.js";
import { sweep } from "../../studies/sweep/sweep.js";
import type { SweepOptions, SweepProgress } from "../../studies/sweep/sweep-options.js";
import type { SweepResult } from "../../studies/sweep/sweep-result.js";
import { METRICS } from "../../studies/tune/metric.js";
import { writeClosingReport } from "../closing-report.js";
import { withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { printEither, printNote, printWarning } from "../output.js";
import { Progress } from "../progress.js";
import { type BackendFlags, backendOption, choice, collect, parseInteger, parseNumber } from "../shared-options.js";
import { checkSlurmFlags, type SlurmFlags, sweepOnSlurm, withSlurmFlags } from "../slurm-flags.js";
import { type GridFlags, gridFromFlags } from "../sweep-flags.js";
import { formatSweepSummary } from "../sweep-summary.js";

/** More settings than this take long enough to check that the wait needs a word. */
const QUICKLY_CHECKED = 100;

type SweepFlags = GridFlags &
  SlurmFlags &
  BackendFlags &
  Pick<SweepOptions, "name" | "out" | "resume" | "checkpointSeconds" | "jobs">;

async function present(result: SweepResult, { json, out }: SweepFlags): Promise<void> {
  printEither({ json }, result, formatSweepSummary);
  await writeClosingReport(out);
}

async function run(source: string, flags: SweepFlags): Promise<void> {
  const { name = basename(source, extname(source)), out, resume } = flags;
  const { checkpointSeconds, cacheMegabytes, jobs, threads, backend } = flags;
  if (resume && out === undefined) refuse("--resume needs --out");
  checkSlurmFlags(flags);
  const grid = await gridFromFlags(source, flags);
  const settings = Object.values(grid.vary).reduce((count, { length }) => count * length, 1);
  if (settings > QUICKLY_CHECKED) printNote(`Checking ${settings} settings`);
  let progress: Progress | undefined;
  const onProgress = ({ runs, finished, done }: SweepProgress): void => {
    if (!progress && finished > 0) printNote(`Keeping ${finished} finished runs of ${runs}`);
    progress ??= new Progress("runs", runs);
    progress.update(Math.floor(100 * done) / 100, () => "");
  };
  const execution = { checkpointSeconds, cacheMegabytes, jobs, threads, backend, onProgress, onWarning: printWarning };
  if (flags.slurm) {
    const gathered = await sweepOnSlurm({ ...grid, name, out, resume, ...execution }, flags);
    return gathered && present(gathered, flags);
  }
  const result = await interruptible((signal) => sweep({ ...grid, name, out, resume, ...execution, signal }))
    .finally(() => progress?.finish())
    .catch((error: unknown) => {
      if (progress && out !== undefined) printNote(`The work so far is kept in ${out}: continue with --resume`);
      throw error;
    });
  await present(result, flags);
}

export function registerSweep(program: Command): void {
  const command = program
    .command("sweep")
    .description("run a grid of settings and seeds in parallel, and compare them in pairs")
    .argument(
      "<preset-or-config>",
      'a name from "ensda presets", or a YAML or JSON file, which may have a "sweep" section',
    )
    .option("--vary <key=values>", "YAML values a,b,c, or a range low:high:step; repeatable", collect)
    .option("--seeds <count-or-list>", "how many, counting up from --seed; or a list a,b,c (default: 1)")
    .addOption(
      choice("--metric <name>", "what to compare (default: analysis.error; with no truth, innovation)", METRICS),
    )
    .option("--out <folder>", "keep every run, results.csv and the report here")
    .option("--resume", "continue the sweep in --out, with more values or seeds if you wish")
    .option("--name <text>", "the sweep's name (default: the preset's or file's)")
    .option("--checkpoint-seconds <seconds>", "time between a run's checkpoints", parseNumber)
    .option(
      "--cache-megabytes <size>",
      "disk space for work that runs share; 0 shares none (default: 2000)",
      parseNumber,
    )
    .option("--jobs <count>", "runs at once (default: the CPUs that the process may use, over --threads)", parseInteger)
    .option("--threads <count>", "native threads of each run (default: 1)", parseInteger)
    .addOption(backendOption())
    .option("--json", "print the result as one JSON object");
  withConfigFlags(withSlurmFlags(command)).action(run);
}
