import type { Command } from "commander";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import { type BlowUpRate, blowUpRate } from "../../studies/blow-up-rate.js";
import { type ConfigFlags, configFromFlags, withConfigFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { printEither } from "../output.js";
import { Progress } from "../progress.js";
import { type BackendFlags, backendFromFlags, parseInteger, withBackendFlags } from "../shared-options.js";
import { formatTable } from "../table.js";

function formatRates({ blewUp, diverged, ok }: BlowUpRate): string {
  const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
  const rows = Object.entries({ "blew-up": blewUp, diverged, ok }).map(([status, { count, rate, interval }]) => {
    return [status, String(count), percent(rate), interval.map(percent).join("–")];
  });
  return formatTable([["status", "runs", "rate", "95% interval"], ...rows]);
}

async function run(source: string, flags: ConfigFlags & BackendFlags & { seeds: number }): Promise<void> {
  const config = await configFromFlags(source, flags);
  const backend = backendFromFlags(flags);
  const { seeds } = flags;
  const progress = new Progress("run", seeds);
  let finished = 0;
  const onRun = ({ seed, status }: ExperimentResult) => progress.update(++finished, () => `seed ${seed} ${status}`);
  const rates = await interruptible((signal) =>
    blowUpRate({ config: { ...config, diagnostics: undefined }, backend, signal, seeds, onRun }),
  ).finally(() => progress.finish());
  printEither(flags, rates, () => `${source}: ${rates.runs} runs from seed ${config.seed}\n\n${formatRates(rates)}`);
}

export function registerBlowUpRate(program: Command): void {
  const command = program
    .command("blow-up-rate")
    .description("repeat an experiment over seeds, and count the runs that blow up or lose track")
    .argument("<preset-or-config>", 'a name from "ensda presets", or a YAML or JSON file')
    .option("--seeds <count>", "how many runs, with seeds counting up from --seed", parseInteger, 100);
  withBackendFlags(withConfigFlags(command)).action(run);
}
