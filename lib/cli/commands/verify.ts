import type { Command } from "commander";
import { buildExperiment } from "../../config/config.js";
import type { Cycle } from "../../cycling/cycle.js";
import { DEFAULT_CYCLES, DEFAULT_TOLERANCE, verify } from "../../tools/verify/verify.js";
import { type ConfigFlags, configFromFlags, withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { EXIT_CODES, printEither, printNote } from "../output.js";
import { Progress } from "../progress.js";
import { type BackendFlags, backendFromFlags, parseInteger, parseNumber } from "../shared-options.js";
import { formatVerifySummary } from "../verify-summary.js";

type VerifyFlags = ConfigFlags & Omit<BackendFlags, "backend"> & { tolerance: number; full?: boolean };

const EXIT_CODE_OF = { agrees: 0, differs: EXIT_CODES.failure, "blew-up": EXIT_CODES.blewUp };

async function run(source: string, flags: VerifyFlags): Promise<void> {
  const config = await configFromFlags(source, flags);
  // A config's own length is meant for statistics, and would take the reference backend hours.
  const isLengthGiven = flags.cycles !== undefined || flags.set?.some((setting) => /^\s*cycles\s*=/.test(setting));
  const cycles = isLengthGiven ? config.cycles : Math.min(config.cycles ?? DEFAULT_CYCLES, DEFAULT_CYCLES);
  const backend = backendFromFlags(flags);
  const { tolerance, full } = flags;
  let progress: Progress | undefined;
  const onCycle = ({ cycle, totalCycles, scored }: Cycle): void => {
    if (!scored) return;
    progress ??= new Progress("cycle", totalCycles - config.spinup);
    progress.update(cycle - config.spinup, () => "");
  };
  printNote(`Preparing ${source}. The reference backend is slow: a cycle of a global model may take minutes`);
  const result = await interruptible(async (signal) =>
    verify({ ...(await buildExperiment(config)), cycles, backend, signal, tolerance, full, onCycle }),
  ).finally(() => progress?.finish());
  if (result.stopped !== undefined) printNote(`ensda: ${result.stopped}`);
  printEither(flags, result, () => formatVerifySummary(source, result));
  if (result.status !== "agrees") process.exitCode = EXIT_CODE_OF[result.status];
}

export function registerVerify(program: Command): void {
  const command = program
    .command("verify")
    .description(`compare the native and reference backends at each stage of a few cycles (default: ${DEFAULT_CYCLES})`)
    .argument("<preset-or-config>", 'a name from "ensda presets", or a YAML or JSON file');
  withConfigFlags(command)
    .option("--tolerance <ratio>", "exit with 1 if a relative difference is larger", parseNumber, DEFAULT_TOLERANCE)
    .option("--full", "compare every call and member of the cycles, where large ones are otherwise sampled")
    .option("--threads <count>", "native threads (default: every CPU that the process may use)", parseInteger)
    .option("--json", "print the result as one JSON object")
    .action(run);
}
