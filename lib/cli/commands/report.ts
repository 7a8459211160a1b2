import type { Command } from "commander";
import { writeReport } from "../../report/write-report.js";
import { printEither } from "../output.js";

async function report(directory: string, { out, json }: { out?: string; json?: boolean }): Promise<void> {
  const path = await writeReport(directory, { out });
  printEither({ json }, { report: path }, () => path);
}

export function registerReport(program: Command): void {
  program
    .command("report")
    .description("write the report of a run, sweep or tuning, as one HTML file that works offline")
    .argument("<folder>", "the --out folder of run, sweep or tune")
    .option("--out <file>", "the HTML file to write (default: report.html in the folder)")
    .option("--json", "print the file's path as one JSON object")
    .action(report);
}
