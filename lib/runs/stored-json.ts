import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { isSettings } from "../config/overrides.js";
import { refusePath } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { writeAtomically } from "../io/atomic-file.js";
import { readTextFile } from "../io/text-file.js";

/** Of the directory's layout, its JSON files, cycles.csv and the fields. */
export const RUN_VERSION = 1;

export const FILES = {
  manifest: "run.json",
  config: "config.yaml",
  cycles: "cycles.csv",
  summary: "summary.json",
  plotData: "plot-data.json",
  checkpoints: "checkpoints",
  fields: "fields",
} as const;

export function writeStored(path: string, value: object, indent = 2): Promise<void> {
  return writeAtomically(path, `${JSON.stringify({ version: RUN_VERSION, ...value }, null, indent)}\n`);
}

export interface StoredFormat {
  /** Default `RUN_VERSION`. */
  readonly version?: number;
  /** What the file must hold. It only checks: keys that it does not name are kept. */
  readonly schema?: z.ZodType;
  /** What to do about damage, as a sentence. */
  readonly remedy?: string;
}

const score = z.number().nullable();
const stageSchema = z.object({ error: score, spread: score });

/** The parts of a run's result from which tables and reports are made. JSON holds NaN as null. */
export const storedResultSchema = z.object({
  status: z.enum(["ok", "diverged", "blew-up"]),
  cycles: z.int(),
  seed: z.int(),
  background: stageSchema,
  analysis: stageSchema,
  observations: z.object({
    byType: z.record(z.string(), z.object({ count: z.number(), innovation: z.object({ rms: score }) })),
  }),
});

/** What was stored, without its version. Damage is told apart from a later format, and from a file that cannot be opened. */
export async function readStored(path: string, format: StoredFormat = {}): Promise<Record<string, unknown>> {
  const { version: expected = RUN_VERSION, schema, remedy } = format;
  const damaged = (how: string, cause?: unknown): never =>
    refusePath(path, `it is damaged: ${how}${remedy ? `\n${remedy}` : ""}`, cause);
  const text = await readTextFile(path, { description: "stored file" }).catch((error: Error) => {
    const { code, message } = Object(error.cause) as NodeJS.ErrnoException;
    return code === undefined && message ? damaged(message, error) : Promise.reject(error);
  });
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    damaged(text.trim() === "" ? "it is empty" : `it is cut short, or not JSON (${(error as Error).message})`, error);
  }
  const { version, ...value } = isSettings(stored) ? stored : damaged("ensda did not write it");
  if (Number.isInteger(version) && Number(version) > expected) {
    refusePath(path, `its format is version ${version}, and this ensda reads ${expected}: use a later ensda`);
  }
  if (version !== expected) damaged("it has no valid version, so ensda did not write it");
  const fault = schema?.safeParse(value, { reportInput: true }).error?.issues[0];
  return fault ? damaged(`${fault.path.join(".")} is ${fault.input === undefined ? "missing" : "not valid"}`) : value;
}

/** Applies `change` to every value within lists and settings. */
export function mapLeaves(node: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(node) || ArrayBuffer.isView(node)) {
    return Array.from(node as unknown[], (entry) => mapLeaves(entry, change));
  }
  if (!isSettings(node) || node instanceof Date) return change(node);
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, mapLeaves(value, change)]));
}

/** JSON holds NaN as null. */
export const withNaNs = (stored: unknown): unknown => mapLeaves(stored, (leaf) => leaf ?? Number.NaN);

/** Undoes `storable`. */
export const withInfinities = (stored: unknown): unknown =>
  mapLeaves(stored, (leaf) => (leaf === "Infinity" || leaf === "-Infinity" ? Number(leaf) : leaf));

/** What a folder may hold. A JSON file of that name says which one. */
type Work = "run" | "sweep" | "tuning";

export const holds = (work: Work, directory: string): boolean => existsSync(join(directory, `${work}.json`));

/** Whether the folder holds work to go on with. One that can take neither that nor new work is refused. */
export function isToContinue(work: Work, path: string, resume: boolean): boolean {
  if (holds(work, path))
    return (
      resume || refusePath(path, `it already holds a ${work}. Continue it with --resume, or choose another folder.`)
    );
  if (!existsSync(path)) return false;
  if (!statSync(path).isDirectory()) refusePath(path, "it is a file, not a folder");
  const name = readdirSync(path).find((each) => !each.startsWith("."));
  return name !== undefined && refusePath(path, `it holds other files, such as ${name}. Choose a new or empty folder.`);
}

export async function readManifestOf<Manifest>(work: Work, directory: string, schema: z.ZodType<Manifest>) {
  const path = join(directory, `${work}.json`);
  if (!existsSync(directory)) refusePath(directory, "there is no such folder");
  if (!existsSync(path)) refusePath(directory, `it holds no ${work}`);
  return parseOptions(path, schema, await readStored(path), "ENSDA_INVALID_FILE");
}
