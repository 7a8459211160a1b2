import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { z } from "zod";
import { withAbsolutePaths } from "../../config/config-file.js";
import { refusePath } from "../../core/errors.js";
import { makeFolder, writeAtomically } from "../../io/atomic-file.js";
import { differences } from "../../runs/manifest.js";
import { changedFiles } from "../../runs/provenance.js";
import { holds, isToContinue, mapLeaves, readStored, writeStored } from "../../runs/stored-json.js";
import type { Outcome } from "./trials.js";
import type { TuneResult } from "./tune-result.js";

export const TUNING_VERSION = 1;
export const WINNER_FILE = "best.yaml";
const REQUEST_FILE = "tuning.json";
const RESULT_FILE = "tuning-result.json";

const RESUME = "and the tuning's --resume makes it again.";

const statusSchema = z.enum(["ok", "diverged", "blew-up"]);
const outcomeSchema = z
  .object({ status: statusSchema, score: z.number().nullable() })
  .refine(({ status, score }) => score !== null || status === "blew-up", { path: ["score"] });

const settingsSchema = z.record(z.string(), z.unknown());
const trialSchema = z.object({
  settings: settingsSchema,
  status: statusSchema,
  scores: z.array(z.number().nullable()),
});
const resultSchema = z.object({
  keys: z.array(z.string()),
  vary: settingsSchema,
  rounds: z.array(z.object({ seeds: z.array(z.int()), trials: z.array(trialSchema).min(1) })),
  confirmation: z.object({ seeds: z.array(z.int()) }),
  winner: trialSchema,
  runnerUp: trialSchema,
  start: trialSchema,
  config: settingsSchema,
  warnings: z.array(z.string()),
});

const requestSchema = z.object({ config: settingsSchema, files: z.record(z.string(), z.string()).optional() });

/** Everything that decides a tuning's result. */
export interface TuneRequest {
  /** The SHA-256 of every file that a run may read, by its path. A stored request may lack some or all of them. */
  readonly files?: Readonly<Record<string, string>>;
  readonly [setting: string]: unknown;
}

const readRequest = (path: string): Promise<TuneRequest> =>
  readStored(path, { version: TUNING_VERSION, schema: requestSchema });

const store = (path: string, value: object): Promise<void> => writeStored(path, { version: TUNING_VERSION, ...value });

function checkSameTuning(path: string, stored: TuneRequest, wanted: TuneRequest): void {
  const { files: storedFiles = {}, ...before } = stored;
  const { files = {}, ...now } = wanted;
  const changes = [
    ...differences(before, JSON.parse(JSON.stringify(now))),
    ...changedFiles(storedFiles, files).map((file) => `the contents of ${file} are not those that it started with`),
  ];
  if (changes.length > 0) refusePath(path, `it holds another tuning:\n${changes.join("\n")}`);
}

/** The finished runs of a tuning. The search is deterministic, so resuming is repeating it with these looked up. */
export class TuneDirectory {
  private constructor(private readonly path: string) {}

  static async open(path: string, request: TuneRequest, resume: boolean): Promise<TuneDirectory> {
    const requestPath = join(path, REQUEST_FILE);
    if (isToContinue("tuning", path, resume)) checkSameTuning(path, await readRequest(requestPath), request);
    // Also on resuming, so that files which the stored request lacks are watched from now on.
    await store(requestPath, request);
    await makeFolder(join(path, "runs"));
    return new TuneDirectory(path);
  }

  /** The stored outcome of a run, computed and stored first if there is none. */
  async outcome(run: object, compute: () => Promise<Outcome>): Promise<Outcome> {
    const name = createHash("sha256").update(JSON.stringify(run)).digest("hex").slice(0, 20);
    const path = join(this.path, "runs", `${name}.json`);
    const format = { version: TUNING_VERSION, schema: outcomeSchema, remedy: `Delete this file, ${RESUME}` };
    if (existsSync(path)) return outcomeSchema.parse(await readStored(path, format));
    const outcome = await compute();
    await store(path, { ...run, ...outcome });
    return outcome;
  }

  async finish(result: TuneResult): Promise<void> {
    // A relative path in a config file would be taken from that file's folder.
    await writeAtomically(join(this.path, WINNER_FILE), stringify(withAbsolutePaths(result.config, process.cwd())));
    await store(join(this.path, RESULT_FILE), result);
  }
}

/** The starting config of the tuning in a folder, if it holds one. JSON has turned its infinities into null. */
export async function tunedConfig(directory: string): Promise<unknown> {
  if (!holds("tuning", directory)) return undefined;
  return mapLeaves((await readRequest(join(directory, REQUEST_FILE))).config, (leaf) => leaf ?? Infinity);
}

/** The result of a finished tuning. */
export async function readTuning(directory: string): Promise<TuneResult> {
  const path = join(directory, RESULT_FILE);
  const fault = holds("tuning", directory)
    ? "the tuning is unfinished. Continue it with --resume."
    : "it holds no tuning";
  if (!existsSync(path)) refusePath(directory, fault);
  const format = { version: TUNING_VERSION, schema: resultSchema, remedy: `Delete this file, ${RESUME}` };
  return { version: TUNING_VERSION, ...(await readStored(path, format)) } as unknown as TuneResult;
}
