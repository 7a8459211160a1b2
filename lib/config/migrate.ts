/**
 * A config's version says which defaults it was written under. It keeps that version for life, also through `--set`,
 * sweeps and resumes, and is migrated only as its components are built.
 */
import { isSettings, type Settings } from "./overrides.js";

export const CONFIG_VERSIONS = [1, 2] as const;
export type ConfigVersion = (typeof CONFIG_VERSIONS)[number];
export const CONFIG_VERSION: ConfigVersion = 2;

/** Settings within which the keys are the user's own. */
export const USERS_KEYS = new Set(["options", "format", "env", "map", "convert"]);

/**
 * By version and type of component: the options whose defaults the next version changed, with the values that they had.
 * Such an option is `optional()` in its schema, with no `default()`, so that checking a config does not fill it in.
 */
const FORMER_DEFAULTS: Readonly<Record<number, Readonly<Record<string, (component: Settings) => Settings>>>> = {
  1: {
    "adaptive-inflation": () => ({ unobserved: "keep" }),
    "two-level": ({ skeb }) => ({ initialWind: isSettings(skeb) && skeb.amplitude ? "easterly" : "westerly" }),
  },
};

function withDefaultsOf(version: number, node: unknown): unknown {
  if (Array.isArray(node)) return node.map((entry) => withDefaultsOf(version, entry));
  if (!isSettings(node) || Object.getPrototypeOf(node) !== Object.prototype) return node;
  const given = Object.entries(node)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, USERS_KEYS.has(key) ? value : withDefaultsOf(version, value)]);
  return { ...FORMER_DEFAULTS[version][String(node.type)]?.(node), ...Object.fromEntries(given) };
}

/** A checked config as one of the current version that runs the same experiment. */
export function migrateConfig<Config extends { version: ConfigVersion }>(config: Config): Config {
  let migrated = config;
  for (let version = config.version; version < CONFIG_VERSION; version++) {
    migrated = withDefaultsOf(version, migrated) as Config;
  }
  return { ...migrated, version: CONFIG_VERSION };
}
