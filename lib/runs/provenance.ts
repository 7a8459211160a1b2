import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { z } from "zod";
import { filesIn } from "../config/config-file.js";
import { localImports } from "../config/module-imports.js";
import { refusePath } from "../core/errors.js";
import type { Backend } from "../core/kernels/backend.js";
import { packageVersion } from "../core/package-root.js";

const platformSchema = z.object({
  ensdaVersion: z.string(),
  nodeVersion: z.string(),
  backend: z.enum(["native", "reference"]),
  vectorLevel: z.string().optional(),
  blas: z.object({ configuration: z.string(), kernel: z.string() }).optional(),
  threads: z.number(),
  host: z.string(),
  startedAt: z.string(),
});

const inputSchema = z.object({
  setting: z.string(),
  path: z.string(),
  sha256: z.string(),
  /** For a module: the SHA-256 of each file that it imports, by its path from the module's folder. */
  imports: z.record(z.string(), z.string()).optional(),
});

export const provenanceSchema = platformSchema.extend({
  seed: z.number(),
  inputs: z.array(inputSchema),
  resumes: z.array(platformSchema.extend({ afterCycle: z.number() })),
});

/** What computed a stretch of a run. */
export type Platform = z.output<typeof platformSchema>;
export type InputFile = z.output<typeof inputSchema>;
/** What started a run, on which files, and what continued it each time. */
export type Provenance = z.output<typeof provenanceSchema>;

export function platformOf({ info: { name, vectorLevel, blas, threads } }: Backend): Platform {
  return {
    ensdaVersion: packageVersion(),
    nodeVersion: process.versions.node,
    backend: name,
    vectorLevel,
    blas,
    threads,
    host: hostname(),
    startedAt: new Date().toISOString(),
  };
}

/** The changes that may move the last bits of a result. The host and the thread count do not. */
export function platformChanges(before: Platform, now: Platform): string[] {
  const facts = ({ ensdaVersion, nodeVersion, vectorLevel, blas }: Platform): Record<string, string | undefined> => ({
    ensda: ensdaVersion,
    Node: nodeVersion.split(".")[0],
    "the vector level": vectorLevel,
    BLAS: blas && `${blas.configuration} (${blas.kernel})`,
  });
  const [old, current] = [facts(before), facts(now)];
  return Object.keys(old)
    .filter((key) => old[key] !== current[key])
    .map((key) => `${key} was ${old[key]} and is now ${current[key]}`);
}

async function hashFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    if (!(await stat(path)).isFile())
      throw new Error("it is not a plain file, so a resumed run could not read it again");
    for await (const chunk of createReadStream(path)) hash.update(chunk);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    refusePath(path, code === "ENOENT" ? "there is no such file" : message, error);
  }
  return hash.digest("hex");
}

type Hashes = Readonly<Record<string, string>>;

async function hashWithImports(path: string): Promise<Pick<InputFile, "sha256" | "imports">> {
  const sha256 = await hashFile(path);
  const imports: Record<string, string> = {};
  for (const imported of await localImports(path)) imports[imported.name] = await hashFile(imported.path);
  return Object.keys(imports).length > 0 ? { sha256, imports } : { sha256 };
}

export function hashInputs(config: unknown): Promise<InputFile[]> {
  return Promise.all(filesIn(config).map(async (file) => ({ ...file, ...(await hashWithImports(file.path)) })));
}

/** The SHA-256 of every file that these configs name, or that their modules import. */
export async function hashesByPath(configs: readonly unknown[]): Promise<Hashes> {
  const hashes: Record<string, string> = {};
  for (const path of new Set(configs.flatMap((config) => filesIn(config).map((file) => file.path)))) {
    const { sha256, imports = {} } = await hashWithImports(path);
    hashes[path] = sha256;
    for (const [name, hash] of Object.entries(imports)) hashes[join(dirname(path), name)] = hash;
  }
  return hashes;
}

/** Those known on both sides whose contents differ. */
export const changedFiles = (before: Hashes, now: Hashes): string[] =>
  Object.keys(now).filter((path) => path in before && before[path] !== now[path]);
