import { dirname, resolve } from "node:path";
import { parse } from "yaml";
import { EnsdaError } from "../../core/errors.js";
import { readTextFile } from "../../io/text-file.js";
import { presetConfig } from "../presets/presets.js";
import { type ExperimentConfig, resolveConfig } from "./config.js";
import { USERS_KEYS } from "./migrate.js";
import { isSettings, merged } from "./overrides.js";

/** Settings whose values are files, which a config file names relative to itself. */
const FILE_KEYS = new Set(["path", "file", "files", "initialEnsemble", "initialTruth", "stations"]);
const FOLDER_KEYS = new Set(["cwd", "scratchFolder"]);

function isFileList(key: string, value: unknown): value is string[] {
  return key === "files" && Array.isArray(value) && value.every((path) => typeof path === "string" && path !== "");
}

export function withAbsolutePaths(node: unknown, folder: string): unknown {
  if (Array.isArray(node)) return node.map((entry) => withAbsolutePaths(entry, folder));
  if (!isSettings(node)) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => {
      if ((FILE_KEYS.has(key) || FOLDER_KEYS.has(key)) && typeof value === "string")
        return [key, resolve(folder, value)];
      if (isFileList(key, value)) return [key, value.map((path) => resolve(folder, path))];
      return [key, USERS_KEYS.has(key) ? value : withAbsolutePaths(value, folder)];
    }),
  );
}

/** The files that a config names, each with the dotted path of its setting. */
export function filesIn(node: unknown, within: readonly string[] = []): { setting: string; path: string }[] {
  if (typeof node !== "object" || node === null) return [];
  return Object.entries(node).flatMap(([key, value]) => {
    if (FILE_KEYS.has(key) && typeof value === "string") return [{ setting: [...within, key].join("."), path: value }];
    if (isFileList(key, value))
      return value.map((path, index) => ({ setting: [...within, key, index].join("."), path }));
    return USERS_KEYS.has(key) ? [] : filesIn(value, [...within, key]);
  });
}

function parseSettings(path: string, text: string): Record<string, unknown> {
  let settings: unknown;
  try {
    settings = parse(text);
    // Throws on a YAML anchor that contains itself.
    JSON.stringify(settings);
  } catch (error) {
    throw new EnsdaError("ENSDA_INVALID_CONFIG", `${path}: ${(error as Error).message}`, { cause: error });
  }
  if (isSettings(settings)) return settings;
  throw new EnsdaError(
    "ENSDA_INVALID_CONFIG",
    `${path}: expected settings in YAML or JSON, as "ensda presets two-level" prints`,
  );
}

/** A config file laid over the preset that it names, if any. Not yet checked, so that flags may still complete it. */
export async function readUncheckedConfig(path: string): Promise<unknown> {
  const { preset, ...settings } = parseSettings(path, await readTextFile(path, { description: "config file" }));
  const own = withAbsolutePaths(settings, dirname(path));
  return preset === undefined ? own : merged(presetConfig(String(preset)), own);
}

/** Reads and checks a YAML or JSON config file. */
export async function readConfig(path: string): Promise<ExperimentConfig> {
  return resolveConfig(await readUncheckedConfig(path));
}
