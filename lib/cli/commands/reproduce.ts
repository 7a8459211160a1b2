import { join, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { sumOf } from "../../core/arithmetic.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import { makeFolder } from "../../io/atomic-file.js";
import { readStations } from "../../io/stations.js";
import { writePage } from "../../report/write-report.js";
import { ENTRIES, selectEntries } from "../../studies/reproduce/entries.js";
import type { Entry } from "../../studies/reproduce/entry.js";
import { ResultStore } from "../../studies/reproduce/result-store.js";
import { type EntryReport, type ReproduceOptions, runEntry } from "../../studies/reproduce/run-entry.js";
import { LEAST_SEEDS, tallyOf } from "../../studies/reproduce/verdict.js";
import { interruptible } from "../interrupt.js";
import { EXIT_CODES, printEither, printJson, printNote, printResult } from "../output.js";
import { formatDuration, Progress } from "../progress.js";
import { entryPage, formatMarkdownReport, formatReport, formatTally } from "../reproduce-summary.js";
import { type BackendFlags, backendFromFlags, parseInteger, withBackendFlags } from "../shared-options.js";
import { formatTable } from "../table.js";

const MOST_SEEDS = 10_000;

type ReproduceFlags = BackendFlags &
  Pick<ReproduceOptions, "quick" | "long" | "stations" | "seeds"> & { markdown?: boolean; out?: string };

function parseSeeds(text: string): number {
  const count = parseInteger(text);
  if (count < 2 || count > MOST_SEEDS) {
    throw new InvalidArgumentError(`Expected 2 to ${MOST_SEEDS}: an interval needs more than one seed.`);
  }
  return count;
}

function list({ json, ...others }: ReproduceFlags): void {
  const [flag] = Object.keys(others);
  if (flag) refuse(`--${flag} needs something to run: give a name, or "all"`);
  const entries = ENTRIES.map(({ name, title, seeds, costSeconds }) => ({ name, title, seeds, costSeconds }));
  const rows = entries.map(({ name, title, costSeconds: { full, quick, long } }) => {
    return [name, title, `${full} s`, `${quick} s`, long ? `${long} s` : ""];
  });
  printEither({ json }, { entries }, () => formatTable([["Name", "Result", "Full", "--quick", "--long"], ...rows], 2));
  if (!json) printNote('\nTimes are rough, for one core. Give a name, the start of several names, or "all".');
}

function costOf(entries: readonly Entry[], { quick, long, seeds }: ReproduceFlags): number {
  const length = quick ? "quick" : "full";
  const secondsOf = ({ costSeconds }: Entry) => (long && costSeconds.long) || costSeconds[length];
  return sumOf(entries.map((entry) => secondsOf(entry) * (seeds ? seeds / entry.seeds[length] : 1)));
}

/** Refuses a flag that no entry takes, and names the entries that will run without it. */
function checkTaken(flag: string, entries: readonly Entry[], takes: (entry: Entry) => unknown): void {
  const others = entries.filter((entry) => !takes(entry)).map(({ name }) => name);
  const message = `${flag} does not apply to ${others.join(", ")}`;
  if (others.length === entries.length) refuse(message);
  if (others.length > 0) printNote(message);
}

async function runWithProgress(entry: Entry, options: ReproduceOptions, detail: string): Promise<EntryReport> {
  let progress: Progress | undefined;
  const onProgress = (done: number, total: number): void => {
    if (done === 0) progress = new Progress(`${entry.name}: run`, total);
    progress?.update(done, () => detail);
  };
  return runEntry(entry, { ...options, onProgress }).finally(() => progress?.finish());
}

/** A failure is told and sets the exit code, but the entries that follow still run and print. */
async function saveReport(folder: string, report: EntryReport): Promise<void> {
  try {
    printNote(`Report: ${await writePage(join(folder, `${report.name}.html`), entryPage(report))}`);
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    printNote(`ensda: ${error.message}`);
    process.exitCode = EXIT_CODES.failure;
  }
}

async function reproduce(name: string, flags: ReproduceFlags): Promise<void> {
  const entries = selectEntries(name);
  const backend = backendFromFlags(flags);
  const { quick, long, seeds, json, markdown, out } = flags;
  if (long) checkTaken("--long", entries, (entry) => entry.costSeconds.long);
  const stations = flags.stations === undefined ? undefined : resolve(flags.stations);
  if (stations !== undefined) {
    checkTaken("--stations", entries, (entry) => entry.takesStations);
    // A bad file is refused now, not after the entries that come before the first to read it.
    await readStations(stations);
  }
  const store = out === undefined ? undefined : new ResultStore(join(out, "runs"), backend.info);
  if (out !== undefined) await makeFolder(out);
  const slower = backend.info.name === "reference" ? ", and far longer on the reference backend" : "";
  printNote(`Expect about ${formatDuration(costOf(entries, flags))} on one core${slower}`);
  if (seeds !== undefined && seeds < LEAST_SEEDS)
    printNote(`A verdict needs ${LEAST_SEEDS} seeds, so rows will be unresolved`);
  const startMs = performance.now();
  const reports: EntryReport[] = [];
  try {
    await interruptible(async (signal) => {
      for (const [index, entry] of entries.entries()) {
        const position = entries.length > 1 ? `(entry ${index + 1} of ${entries.length})` : "";
        const report = await runWithProgress(entry, { backend, quick, long, stations, store, seeds, signal }, position);
        reports.push(report);
        if (!json) printResult(`${index > 0 ? "\n" : ""}${(markdown ? formatMarkdownReport : formatReport)(report)}`);
        if (out !== undefined) await saveReport(out, report);
      }
    });
  } finally {
    // An interrupt or a failure keeps the entries that were finished.
    const verdicts = tallyOf(reports.flatMap(({ rows }) => rows));
    if (json) printJson({ complete: reports.length === entries.length, entries: reports, verdicts });
  }
  if (store?.reused) printNote(`Finished runs read from ${store.folder}: ${store.reused}`);
  if (store?.outdated)
    printNote(`Runs made again, because the code has changed since they were stored: ${store.outdated}`);
  const tally = formatTally(reports.flatMap(({ rows }) => rows));
  printNote(`Done in ${formatDuration((performance.now() - startMs) / 1000)}. ${tally}`);
}

export function registerReproduce(program: Command): void {
  const command = program
    .command("reproduce")
    .description("rerun a published result and print it beside the published one")
    .argument("[name]", 'an entry, the start of several names, or "all" (default: list the entries)')
    .option("--quick", "shorter runs, and fewer seeds where there are more than three")
    .addOption(new Option("--long", "the published length, where the default is shorter").conflicts("quick"))
    .option("--stations <file>", "an IGRA v2 station list, or a CSV of lat and lon (default: the built-in network)")
    .option("--seeds <count>", "run seeds 1 to this (default: the entry's own count)", parseSeeds)
    .option(
      "--out <folder>",
      "also write each entry's table and figures here, as <name>.html, and keep finished runs to resume from",
    )
    .addOption(new Option("--markdown", "print the tables as Markdown").conflicts("json"));
  withBackendFlags(command).action((name: string | undefined, flags: ReproduceFlags) =>
    name === undefined ? list(flags) : reproduce(name, flags),
  );
}
