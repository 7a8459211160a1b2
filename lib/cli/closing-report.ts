import { messageOf } from "../core/errors.js";
import { writeReport } from "../report/write-report.js";
import { printNote, printWarning } from "./output.js";

/** Ends a command that has stored and printed its result. That result stands, so a failure here is only a warning. */
export async function writeClosingReport(directory: string | undefined): Promise<void> {
  if (directory === undefined) return;
  try {
    printNote(`Report: ${await writeReport(directory)}`);
  } catch (error) {
    printWarning(`the results are saved, but the report is not: ${messageOf(error)}`);
    printNote(`Try again with: ensda report ${directory}`);
  }
}
