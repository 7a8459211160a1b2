import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { z } from "zod";
import { EnsdaError } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { writeAtomically } from "../../io/atomic-file.js";
import { readTextFile } from "../../io/text-file.js";
import { isSettings } from "../config/overrides.js";
import { mapLeaves } from "../run-directory/stored-json.js";
import type { Outcome } from "./trials.js";
import type { TuneResult } from "./tune-result.js";

export const TUNING_VERSION = 1;
export const WINNER_FILE = "best.yaml";
const REQUEST_FILE = "tuning.json";
const RESULT_FILE = "tuning-result.json";

const outcomeSchema = z.object({ status: z.enum(["ok", "diverged", "blew-up"]), score: z.number().nullable() });

function refuse(path: string, fault: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_FILE", `${path}: ${fault}`, { cause });
}

const writeStored = (path: string, value: object): Promise<void> =>
  writeAtomically(path, `${JSON.stringify({ version: TUNING_VERSION, ...value }, null, 2)}\n`);

async function readStored(path: string): Promise<Record<string, unknown>> {
  const text = await readTextFile(path, { description: "file of a tuning" });
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    refuse(path, `it is damaged: ${(error as Error).message}`, error);
  }
  if (isSettings(stored) && stored.version === TUNING_VERSION) return stored;
  return refuse(path, `expected version ${TUNING_VERSION} of the format; a later one needs a later ensda`);
}

function differences(before: unknown, now: unknown, path: readonly string[] = []): string[] {
  if (isDeepStrictEqual(before, now)) return [];
  if (!isSettings(before) || !isSettings(now)) {
    return [`${path.join(".")} was ${JSON.stringify(before)} and is now ${JSON.stringify(now)}`];
  }
  return Object.keys({ ...before, ...now }).flatMap((key) => differences(before[key], now[key], [...path, key]));
}

/** The finished runs of a tuning. The search is deterministic, so resuming is repeating it with these looked up. */
export class TuneDirectory {
  private constructor(private readonly path: string) {}

  /** `request` is everything that decides the result. */
  static async open(path: string, request: object, resume: boolean): Promise<TuneDirectory> {
    const makeFolder = (folder: string) =>
      mkdir(folder, { recursive: true }).catch((error) =>
        refuse(path, `cannot make a folder: ${error.message}`, error),
      );
    const requestPath = join(path, REQUEST_FILE);
    await makeFolder(path);
    if (existsSync(requestPath)) {
      if (!resume) refuse(path, "it already holds a tuning. Continue it with --resume, or choose another folder.");
      const { version: _, ...before } = await readStored(requestPath);
      const changes = differences(before, JSON.parse(JSON.stringify(request)));
      if (changes.length > 0) refuse(path, `it holds another tuning:\n${changes.join("\n")}`);
    } else {
      const visible = (await readdir(path)).filter((name) => !name.startsWith("."));
      if (visible.length > 0) refuse(path, "it is not empty, and holds no tuning. Choose another folder.");
      await writeStored(requestPath, request);
    }
    await makeFolder(join(path, "runs"));
    return new TuneDirectory(path);
  }

  /** The stored outcome of a run, computed and stored first if there is none. */
  async outcome(run: object, compute: () => Promise<Outcome>): Promise<Outcome> {
    const name = createHash("sha256").update(JSON.stringify(run)).digest("hex").slice(0, 20);
    const path = join(this.path, "runs", `${name}.json`);
    if (existsSync(path)) return parseOptions(path, outcomeSchema, await readStored(path), "ENSDA_INVALID_FILE");
    const outcome = await compute();
    await writeStored(path, { ...run, ...outcome });
    return outcome;
  }

  async finish(result: TuneResult): Promise<void> {
    await writeAtomically(join(this.path, WINNER_FILE), stringify(result.config));
    await writeStored(join(this.path, RESULT_FILE), result);
  }
}

export const holdsTuning = (directory: string): boolean => existsSync(join(directory, REQUEST_FILE));

/** The starting config of the tuning in a folder, if it holds one. JSON has turned its infinities into null. */
export async function tunedConfig(directory: string): Promise<unknown> {
  if (!holdsTuning(directory)) return undefined;
  return mapLeaves((await readStored(join(directory, REQUEST_FILE))).config, (leaf) => leaf ?? Infinity);
}

/** The result of a finished tuning. */
export async function readTuning(directory: string): Promise<TuneResult> {
  const path = join(directory, RESULT_FILE);
  if (!existsSync(path)) {
    refuse(
      directory,
      holdsTuning(directory) ? "the tuning is unfinished. Continue it with --resume." : "it holds no tuning",
    );
  }
  const stored = await readStored(path);
  const missing = ["keys", "rounds", "winner", "runnerUp", "start", "config"].find((key) => !stored[key]);
  return missing ? refuse(path, `it is damaged: ${missing} is missing`) : (stored as unknown as TuneResult);
}
