import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { z } from "zod";
import { refuseConfig } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { removePartialFiles, writeAtomically } from "../../io/atomic-file.js";
import { DirectoryLock, type LockOptions } from "../../io/directory-lock.js";
import { configOf, differences, storable } from "../../runs/manifest.js";
import { changedFiles } from "../../runs/provenance.js";
import {
  FILES,
  holds,
  isToContinue,
  readManifestOf,
  readStored,
  storedResultSchema,
  withInfinities,
  withNaNs,
  writeStored,
} from "../../runs/stored-json.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { METRICS } from "../tune/metric.js";
import { cellsOf, runName, type SweepPlan } from "./grid.js";
import { resultsCsv, runsCsv, summarize } from "./summarize.js";
import type { SweepResult } from "./sweep-result.js";

/** Within a run's directory. It is written last, so a run that has it is finished. */
const SCORES_FILE = "scores.json";

const manifestSchema = z.object({
  name: z.string(),
  keys: z.array(z.string()),
  values: z.array(z.array(z.unknown())),
  seeds: z.array(z.int()),
  metric: z.enum(METRICS),
  units: z.string(),
  backend: z.string(),
  ensdaVersion: z.string(),
  /** The base config, without its seed. */
  config: z.record(z.string(), z.unknown()),
  /** The SHA-256 of every file that a run reads, by its path. */
  inputs: z.record(z.string(), z.string()),
});

const blockList = z.array(z.number().nullable());
const scoresSchema = z.object({
  result: storedResultSchema,
  blocks: z.object({ spanHours: blockList, background: blockList, analysis: blockList }).optional(),
});

type Manifest = z.output<typeof manifestSchema>;
export type SweepRequest = SweepPlan & Pick<Manifest, "backend" | "ensdaVersion" | "config" | "inputs">;

export const runFolder = (directory: string, name: string): string => join(directory, "runs", name);

export const isFinished = (directory: string, name: string): boolean =>
  existsSync(join(runFolder(directory, name), SCORES_FILE));

const runNames = (plan: SweepPlan): string[] =>
  cellsOf(plan).flatMap((settings) => plan.seeds.map((seed) => runName(settings, seed)));

const readManifest = (directory: string): Promise<Manifest> => readManifestOf("sweep", directory, manifestSchema);

/** The base config of the sweep in a folder, if it holds one. */
export const sweptConfig = async (directory: string): Promise<unknown> =>
  holds("sweep", directory) ? configOf(await readManifest(directory)) : undefined;

async function readScores(path: string, keepsBlocks: boolean): Promise<PairableRun> {
  const remedy = `Delete the folder ${dirname(path)}, and the sweep's --resume makes that run again.`;
  const { result, blocks } = withNaNs(await readStored(path, { schema: scoresSchema, remedy })) as PairableRun;
  return keepsBlocks ? { result, blocks } : { result };
}

export async function readFinished(directory: string, plan: SweepPlan): Promise<Map<string, PairableRun>> {
  const finished = new Map<string, PairableRun>();
  for (const name of runNames(plan)) {
    const path = join(runFolder(directory, name), SCORES_FILE);
    if (existsSync(path)) finished.set(name, await readScores(path, plan.seeds.length === 1));
  }
  return finished;
}

async function readPlan(directory: string): Promise<SweepPlan> {
  const manifest = await readManifest(directory);
  return { ...manifest, values: withInfinities(manifest.values) as unknown[][] };
}

/** The result of a stored sweep, as far as it has come. */
export async function readSweep(directory: string): Promise<SweepResult> {
  const plan = await readPlan(parseOptions("readSweep.directory", z.string().min(1), directory));
  return summarize(plan, await readFinished(directory, plan));
}

function checkSameSweep(directory: string, stored: Manifest, wanted: SweepRequest): void {
  const identity = ({ config, backend, keys }: SweepRequest) =>
    storable({ ...config, backend, "the list of varied keys": keys.join(", ") });
  const changes = [
    ...differences(identity(stored), identity(wanted)),
    ...changedFiles(stored.inputs, wanted.inputs).map(
      (path) => `the contents of ${path} are not those that the sweep started with`,
    ),
  ];
  if (changes.length === 0) return;
  const heading = `cannot resume ${directory}, since only the values, the seeds and the metric may change:`;
  refuseConfig([heading, ...changes].join("\n"));
}

/** Refuses a folder that cannot take this sweep, and changes nothing. Returns the manifest that it holds, if any. */
export async function checkFolder(path: string, request: SweepRequest, resume: boolean): Promise<Manifest | undefined> {
  if (!isToContinue("sweep", path, resume)) return undefined;
  const stored = await readManifest(path);
  checkSameSweep(path, stored, request);
  return stored;
}

/** A finished run's checkpoints are most of its size, and a sweep has no more use for them. */
export async function keepRun(directory: string, name: string, run: PairableRun): Promise<void> {
  await writeStored(join(runFolder(directory, name), SCORES_FILE), run, 0);
  await rm(join(runFolder(directory, name), FILES.checkpoints), { recursive: true, force: true });
}

async function writeTables(directory: string, result: SweepResult): Promise<void> {
  await writeAtomically(join(directory, "results.csv"), resultsCsv(result));
  await writeAtomically(join(directory, "runs.csv"), runsCsv(result));
}

/** Whether every run of the stored grid is finished, without reading any. */
export async function isComplete(directory: string): Promise<boolean> {
  return runNames(await readPlan(directory)).every((name) => isFinished(directory, name));
}

/** Writes the tables of a stored sweep whose runs other processes made. */
export async function gatherSweep(directory: string, options: LockOptions): Promise<SweepResult> {
  await using _lock = await DirectoryLock.acquire(directory, options);
  const result = await readSweep(directory);
  await writeTables(directory, result);
  return result;
}

/** The files of one sweep, locked until it is disposed of. */
export async function openSweep(path: string, request: SweepRequest, resume: boolean, options: LockOptions) {
  const lock = await DirectoryLock.acquire(path, options);
  // For the pool's cache: beside the results, since a node's /tmp is often small or in memory.
  const scratchFolder = join(path, ".shared");
  try {
    const stored = await checkFolder(path, request, resume);
    if (stored && stored.ensdaVersion !== request.ensdaVersion) {
      const versions = `ensda ${stored.ensdaVersion}, and this is ${request.ensdaVersion}`;
      options.onWarning?.(`the runs so far were made by ${versions}`);
    }
    const inputs = { ...stored?.inputs, ...request.inputs };
    await removePartialFiles(path);
    await rm(scratchFolder, { recursive: true, force: true });
    await writeStored(join(path, "sweep.json"), storable({ ...request, inputs }));
  } catch (error) {
    await lock.release();
    throw error;
  }
  return {
    path,
    scratchFolder,
    async keep(name: string, run: PairableRun): Promise<void> {
      lock.check();
      await keepRun(path, name, run);
    },
    async writeTables(result: SweepResult): Promise<void> {
      lock.check();
      await writeTables(path, result);
    },
    async [Symbol.asyncDispose](): Promise<void> {
      await Promise.allSettled([rm(scratchFolder, { recursive: true, force: true })]);
      await lock.release();
    },
  };
}

export type SweepDirectory = Awaited<ReturnType<typeof openSweep>>;
