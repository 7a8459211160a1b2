import { isDeepStrictEqual } from "node:util";
import { EnsdaError } from "../core/errors.js";
import { type ResolvedConfig, resolveConfig } from "./config.js";
import { isSettings } from "./overrides.js";

/** `wanted` less the settings that `stored` lacks and that are at their defaults, which `filled` shows. */
function withoutLaterDefaults(wanted: unknown, stored: unknown, filled: unknown): unknown {
  if (Array.isArray(wanted) && Array.isArray(stored) && Array.isArray(filled)) {
    return wanted.map((entry, index) => withoutLaterDefaults(entry, stored[index], filled[index]));
  }
  if (!isSettings(wanted) || !isSettings(stored) || !isSettings(filled)) return wanted;
  const kept = Object.keys(wanted).filter((key) => key in stored || !isDeepStrictEqual(wanted[key], filled[key]));
  return Object.fromEntries(kept.map((key) => [key, withoutLaterDefaults(wanted[key], stored[key], filled[key])]));
}

/**
 * The config with which to continue a stored run, sweep or tuning: `wanted`, as the ensda that stored it would have
 * checked it. It takes the stored version's defaults, and options that were added since do not count as changes.
 */
export function continuedConfig(wanted: ResolvedConfig, stored: unknown): ResolvedConfig {
  if (!isSettings(stored)) return wanted;
  let filled: ResolvedConfig;
  try {
    filled = resolveConfig(stored);
  } catch (error) {
    // The comparison of the two, which follows, says how they differ.
    if (error instanceof EnsdaError) return wanted;
    throw error;
  }
  const { seed } = wanted;
  const version = Math.min(filled.version, wanted.version);
  return withoutLaterDefaults({ ...wanted, version }, { seed, ...stored }, filled) as ResolvedConfig;
}
