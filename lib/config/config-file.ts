import { dirname, resolve } from "node:path";
import { isScalar, LineCounter, parseDocument, visit } from "yaml";
import { EnsdaError, refuseConfig } from "../core/errors.js";
import { readTextFile } from "../io/text-file.js";
import { type ExperimentConfig, resolveConfig } from "./config.js";
import { USERS_KEYS } from "./migrate.js";
import { isSettings, merged } from "./overrides.js";
import { presetConfig } from "./presets/presets.js";

/** YAML of this size takes seconds to parse. Long lists of numbers belong in NetCDF files. */
const MOST_BYTES = 4 * 2 ** 20;
const MOST_LINES = 100_000;

/** Settings whose values are files, which a config file names relative to itself. */
const FILE_KEYS = new Set(["path", "file", "files", "initialEnsemble", "initialTruth", "stations"]);
/** Likewise, but not inputs. */
const PLACE_KEYS = new Set(["cwd", "scratchFolder", "table"]);

function isFileList(key: string, value: unknown): value is string[] {
  return key === "files" && Array.isArray(value) && value.every((path) => typeof path === "string" && path !== "");
}

export function withAbsolutePaths(node: unknown, folder: string): unknown {
  if (Array.isArray(node)) return node.map((entry) => withAbsolutePaths(entry, folder));
  if (!isSettings(node)) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => {
      if ((FILE_KEYS.has(key) || PLACE_KEYS.has(key)) && typeof value === "string")
        return [key, resolve(folder, value)];
      if (isFileList(key, value)) return [key, value.map((path) => resolve(folder, path))];
      return [key, USERS_KEYS.has(key) ? value : withAbsolutePaths(value, folder)];
    }),
  );
}

/** The config that holds nothing but one dotted key. */
export const nestedSetting = (key: string, value: unknown): unknown =>
  key.split(".").reduceRight((inner, part) => ({ [part]: inner }), value);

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

/** The parser's own search for a repeated key takes time by the square of their number. */
function parseYaml(text: string): unknown {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { uniqueKeys: false, lineCounter });
  if (document.errors.length > 0) throw document.errors[0];
  for (const warning of document.warnings) process.emitWarning(warning);
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const { value, range } of items.map(({ key }) => key).filter(isScalar)) {
        if (seen.has(value)) {
          throw new Error(
            `keys must be unique, but "${value}" is repeated at line ${lineCounter.linePos(range?.[0] ?? 0).line}`,
          );
        }
        seen.add(value);
      }
    },
  });
  return document.toJS();
}

async function readConfigText(path: string): Promise<string> {
  const text = await readTextFile(path, { description: "config file", maxBytes: MOST_BYTES });
  if (text.trimEnd().split("\n", MOST_LINES + 1).length <= MOST_LINES) return text;
  throw new EnsdaError(
    "ENSDA_TOO_LARGE",
    `${path}: it is longer than the limit of ${MOST_LINES} lines for a config file`,
  );
}

function parseSettings(path: string, text: string): Record<string, unknown> {
  let settings: unknown;
  try {
    settings = parseYaml(text);
    // Throws on a YAML anchor that contains itself.
    JSON.stringify(settings);
  } catch (error) {
    refuseConfig(`${path}: ${(error as Error).message}`, error);
  }
  if (isSettings(settings)) return settings;
  refuseConfig(`${path}: expected settings in YAML or JSON, as "ensda presets two-level" prints`);
}

/** A config file laid over the preset that it names, if any. Not yet checked, so that flags may still complete it. */
export async function readUncheckedConfig(path: string): Promise<unknown> {
  const { preset, ...settings } = parseSettings(path, await readConfigText(path));
  const own = withAbsolutePaths(settings, dirname(path));
  return preset === undefined ? own : merged(presetConfig(String(preset)), own);
}

/** Reads and checks a YAML or JSON config file. */
export async function readConfig(path: string): Promise<ExperimentConfig> {
  return resolveConfig(await readUncheckedConfig(path));
}
