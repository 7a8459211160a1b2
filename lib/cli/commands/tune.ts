import { join } from "node:path";
import { type Command, Option } from "commander";
import type { BackendName } from "../../core/kernels/backend.js";
import { METRICS, type TuneMetric } from "../../studies/tune/metric.js";
import { tune } from "../../studies/tune/tune.js";
import { WINNER_FILE } from "../../studies/tune/tune-directory.js";
import type { TuneProgress } from "../../studies/tune/tune-options.js";
import { writeClosingReport } from "../closing-report.js";
import { type ConfigFlags, configFromFlags, withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { EXIT_CODES, printJson, printNote, printResult } from "../output.js";
import { Progress } from "../progress.js";
import { collect, parseInteger } from "../shared-options.js";
import { parseTuneVary } from "../tune-flags.js";
import { formatTuneSummary } from "../tune-summary.js";

interface TuneFlags extends ConfigFlags {
  vary: string[];
  budget: number;
  metric?: TuneMetric;
  out?: string;
  resume?: boolean;
  jobs?: number;
  backend?: BackendName;
  json?: boolean;
}

async function run(name: string, flags: TuneFlags): Promise<void> {
  const { budget, metric, out, resume, jobs, backend } = flags;
  const vary = parseTuneVary(flags.vary);
  const config = await configFromFlags(name, flags);
  let progress: Progress | undefined;
  const onProgress = ({ stage, cyclesDone, cyclesPlanned }: TuneProgress): void => {
    progress ??= new Progress("cycle", cyclesPlanned);
    progress.update(cyclesDone, () => stage);
  };
  const result = await interruptible((signal) =>
    tune({ config, vary, budget, metric, name, out, resume, jobs, backend, signal, onProgress }),
  ).finally(() => progress?.finish());

  if (flags.json) printJson(result);
  else printResult(formatTuneSummary(result));
  for (const warning of result.warnings) printNote(`Warning: ${warning}`);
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
      new Option("--metric <name>", "what to minimise (default: analysis.error; with no truth, innovation)").choices(
        METRICS,
      ),
    )
    .option("--out <folder>", "keep each run's score, the result and the winning config here")
    .option("--resume", "continue the tuning in --out")
    .option("--jobs <count>", "runs at once (default: one for each CPU that the process may use)", parseInteger)
    .addOption(new Option("--backend <name>", "the kernels to use (default: native)").choices(["native", "reference"]))
    .option("--json", "print the result as one JSON object");
  withConfigFlags(command).action(run);
}
