import { parse } from "yaml";
import { refuseConfig } from "../core/errors.js";
import { suggestName } from "../core/nearest-name.js";

export type Settings = Record<string, unknown>;

export function isSettings(value: unknown): value is Settings {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An entry of a list is named by its position, where one past the end appends, or by its type. */
function indexIn(list: readonly unknown[], key: string, path: string): number {
  if (/^\d+$/.test(key)) {
    return Number(key) <= list.length ? Number(key) : refuseConfig(`${path}: the list has only ${list.length} entries`);
  }
  const types = list.map((entry) => (isSettings(entry) ? String(entry.type) : ""));
  if (!types.includes(key)) {
    const hint = types.length > 0 ? suggestName(key, types) : "The list is empty.";
    refuseConfig(`${path}: the list has no entry of type "${key}". ${hint} Position ${list.length} adds an entry.`);
  }
  if (types.indexOf(key) !== types.lastIndexOf(key))
    refuseConfig(`${path}: several entries are of type "${key}": give a position`);
  return types.indexOf(key);
}

function replaced(node: unknown, [key, ...deeper]: readonly string[], value: unknown, path: string): unknown {
  if (key === undefined) return value;
  const removes = deeper.length === 0 && value === null;
  if (Array.isArray(node)) {
    const index = indexIn(node, key, path);
    return node.toSpliced(index, 1, ...(removes ? [] : [replaced(node[index], deeper, value, path)]));
  }
  if (node !== undefined && !isSettings(node)) refuseConfig(`${path}: ${JSON.stringify(node)} has no setting "${key}"`);
  const { [key]: current, ...others } = node ?? {};
  if (!removes) return { ...node, [key]: replaced(current, deeper, value, path) };
  if (current === undefined)
    refuseConfig(`${path}: there is nothing to remove. ${suggestName(key, Object.keys(others))}`);
  return others;
}

/** A copy of a config with the value at a dotted path replaced, or removed if the value is null. */
export function withOverride(config: unknown, path: string, value: unknown): unknown {
  const keys = path.split(".");
  if (keys.some((key) => key === "" || key in Object.prototype))
    refuseConfig(`${path}: this is not a path of settings`);
  return replaced(config, keys, value, path);
}

/** Splits "key=value". The value is YAML, so it may be a number, a word, a list or a set of settings. */
export function parseAssignment(assignment: string): { path: string; value: unknown } {
  const split = assignment.indexOf("=");
  const path = assignment.slice(0, split).trim();
  const text = assignment.slice(split + 1).trim();
  if (split < 1 || text === "") refuseConfig(`${assignment}: expected key=value, such as treatments.rtps.alpha=0.6`);
  try {
    return { path, value: parse(text) };
  } catch (error) {
    return refuseConfig(`${path}: cannot read the value: ${(error as Error).message}`);
  }
}

/** Lays changes over a base. Settings merge key by key; a list, or a component of another type, replaces; null removes. */
export function merged(base: unknown, changes: unknown): unknown {
  if (!isSettings(base) || !isSettings(changes) || (changes.type ?? base.type) !== base.type) return changes;
  const keys = new Set([...Object.keys(base), ...Object.keys(changes)]);
  const kept = [...keys].filter((key) => !(changes[key] === null && key in base));
  return Object.fromEntries(kept.map((key) => [key, key in changes ? merged(base[key], changes[key]) : base[key]]));
}
