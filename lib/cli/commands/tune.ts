import { join } from "node:path";
import type { Command } from "commander";
import { METRICS } from "../../studies/tune/metric.js";
import { tune } from "../../studies/tune/tune.js";
import { WINNER_FILE } from "../../studies/tune/tune-directory.js";
import type { TuneOptions, TuneProgress } from "../../studies/tune/tune-options.js";
import { writeClosingReport } from "../closing-report.js";
import { type ConfigFlags, configFromFlags, withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { EXIT_CODES, printEither, printNote, printWarning } from "../output.js";
import { Progress } from "../progress.js";
import { backendOption, choice, collect, parseInteger, parseVary } from "../shared-options.js";
import { parseTuneValues } from "../tune-flags.js";
import { formatTuneSummary } from "../tune-summary.js";

type TuneFlags = ConfigFlags &
  Pick<TuneOptions, "budget" | "metric" | "out" | "resume" | "jobs" | "backend"> & { vary: string[]; json?: boolean };

async function run(name: string, flags: TuneFlags): Promise<void> {
  const { budget, metric, out, resume, jobs, backend } = flags;
  const vary = Object.fromEntries(parseVary(flags.vary, parseTuneValues));
  const config = await configFromFlags(name, flags);
  let progress: Progress | undefined;
  const onProgress = ({ stage, cyclesDone, cyclesPlanned }: TuneProgress): void => {
    progress ??= new Progress("cycle", cyclesPlanned);
    progress.update(cyclesDone, () => stage);
  };
  const result = await interruptible((signal) =>
    tune({ config, vary, budget, metric, name, out, resume, jobs, backend, signal, onProgress }),
  ).finally(() => progress?.finish());

  printEither(flags, result, formatTuneSummary);
  for (const warning of result.warnings) printWarning(warning);
  if (out !== undefined) printNote(`Run the winner with: ensda run ${join(out, WINNER_FILE)}`);
  if (result.status === "blew-up") process.exitCode = EXIT_CODES.blewUp;
  await writeClosingReport(out);
}

export function registerTune(program: Command): void {
  const command = program
    .command("tune")
    .description("find the best values of some settings within a budget, and confirm them on fresh seeds")
    .argument("<preset-or-config>", 'a name from "ensda presets", or a YAML or JSON file')
    .requiredOption("--vary <key=values>", "a list a,b,c or a range low..high[:log][:int]; repeatable", collect)
    .requiredOption("--budget <cycles>", "the most cycles to run, spin-up and confirmation included", parseInteger)
    .addOption(
      choice("--metric <name>", "what to minimise (default: analysis.error; with no truth, innovation)", METRICS),
    )
    .option("--out <folder>", "keep each run's score, the result and the winning config here")
    .option("--resume", "continue the tuning in --out")
    .option("--jobs <count>", "runs at once (default: one for each CPU that the process may use)", parseInteger)
    .addOption(backendOption())
    .option("--json", "print the result as one JSON object");
  withConfigFlags(command).action(run);
}
