/** Finished work of a reproduction, one file a result, so that an interrupted one goes on and entries share runs. */
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { isSettings } from "../../config/overrides.js";
import { contentKey } from "../../core/content-key.js";
import { refusePath } from "../../core/errors.js";
import type { BackendInfo } from "../../core/kernels/backend.js";
import { packageVersion } from "../../core/package-root.js";
import { makeFolder, writeAtomically } from "../../io/atomic-file.js";
import { readTextFile } from "../../io/text-file.js";
import { hashInputs } from "../../runs/provenance.js";
import { codeFingerprint } from "./code-fingerprint.js";

const RESULT_STORE_VERSION = 1;
const REMEDY = "Delete it, and that run is made again.";

/** JSON has no NaN or infinity, and a run that blew up has both. */
function encode(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  return typeof value === "number" && !Number.isFinite(value) ? { notFinite: String(value) } : value;
}

const decode = (_key: string, value: unknown): unknown =>
  isSettings(value) && "notFinite" in value ? Number(value.notFinite) : value;

async function readResult(path: string, key: string): Promise<unknown> {
  const text = await readTextFile(path, { description: "stored run" });
  let stored: unknown;
  try {
    stored = JSON.parse(text, decode);
  } catch (error) {
    refusePath(path, `it is damaged. ${REMEDY}`, error);
  }
  if (isSettings(stored) && stored.version === RESULT_STORE_VERSION && stored.key === key && "value" in stored) {
    return stored.value;
  }
  return refusePath(path, `it is not this run in format version ${RESULT_STORE_VERSION}. ${REMEDY}`);
}

export class ResultStore {
  /** How many results were read, not computed. */
  reused = 0;
  /** How many were computed again, because other code had made the stored ones. */
  outdated = 0;

  constructor(
    readonly folder: string,
    private readonly backend: BackendInfo,
    private readonly code = codeFingerprint(),
  ) {}

  /** The key covers the config, the contents of the files it names, and the backend. A file's name adds the code's. */
  async obtain<Value>(config: object, compute: () => Promise<Value>): Promise<Value> {
    const { name, vectorLevel } = this.backend;
    const key = contentKey([config, await hashInputs(config), name, vectorLevel, packageVersion()]);
    const path = join(this.folder, `${key}-${this.code}.json`);
    if (existsSync(path)) {
      const value = (await readResult(path, key)) as Value;
      this.reused++;
      return value;
    }
    await makeFolder(this.folder);
    const isOfOtherCode = (file: string) => file.startsWith(key) && !file.startsWith(`${key}-${this.code}`);
    if ((await readdir(this.folder)).some(isOfOtherCode)) this.outdated++;
    const value = await compute();
    await writeAtomically(path, `${JSON.stringify({ version: RESULT_STORE_VERSION, key, config, value }, encode)}\n`);
    return value;
  }
}
