import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { refuseFile } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { makeFolder, writeAtomically } from "../io/atomic-file.js";
import { readRun } from "../runs/read-run.js";
import { holds } from "../runs/stored-json.js";
import { readSweep } from "../studies/sweep/sweep-directory.js";
import { readTuning } from "../studies/tune/tune-directory.js";
import type { Page } from "./page.js";
import { renderPage } from "./render-page.js";
import { runPage } from "./run/run-page.js";
import { sweepPage } from "./search/sweep-page.js";
import { tuningPage } from "./search/tuning-page.js";

/** About two to a pixel, so that a report's size does not grow with the run. */
const MOST_POINTS = 1200;

export interface ReportOptions {
  /** The file to write, ending in .html. Default: report.html in the directory. */
  readonly out?: string;
}

const optionsSchema = z.strictObject({
  // A slip of the hand then cannot replace a result.
  out: z
    .string()
    .regex(/\.html?$/i, "expected the name of a file that ends in .html")
    .optional(),
});

async function pageOf(directory: string): Promise<Page> {
  if (holds("run", directory)) return runPage(await readRun(directory, { mostPoints: MOST_POINTS }));
  if (holds("sweep", directory)) return sweepPage(await readSweep(directory));
  if (holds("tuning", directory)) return tuningPage(await readTuning(directory));
  const fault = existsSync(directory) ? "it holds no run, sweep or tuning" : "there is no such folder";
  refuseFile(`${directory}: ${fault}. Give the --out folder of run, sweep or tune.`);
}

export async function writePage(path: string, page: Page): Promise<string> {
  const html = await renderPage(page);
  await makeFolder(dirname(path));
  await writeAtomically(path, html);
  return path;
}

/** Writes the report of a stored run, sweep or tuning as one HTML file that works offline, and returns its path. */
export async function writeReport(directory: string, options: ReportOptions = {}): Promise<string> {
  parseOptions("writeReport.directory", z.string().min(1), directory);
  const { out = join(directory, "report.html") } = parseOptions("writeReport", optionsSchema, options);
  return writePage(out, await pageOf(directory));
}
