import type { Command } from "commander";
import { runTask } from "../../studies/sweep/slurm/task.js";
import { writeClosingReport } from "../closing-report.js";
import { interruptible } from "../interrupt.js";
import { printNote, printWarning } from "../output.js";
import { parseInteger } from "../shared-options.js";

async function run(arrayFile: string, index: number): Promise<void> {
  const onStart = (title: string) => printNote(`Running ${title}`);
  const gathered = await interruptible((signal) =>
    runTask(arrayFile, index, { signal, onStart, onWarning: printWarning }),
  );
  printNote("Finished");
  await writeClosingReport(gathered);
}

/** For the job scripts of `ensda sweep --slurm`, and not for users. */
export function registerSweepTask(program: Command): void {
  program
    .command("sweep-task", { hidden: true })
    .argument("<array-file>")
    .argument("<index>", "of the task in its array", parseInteger)
    .action(run);
}
