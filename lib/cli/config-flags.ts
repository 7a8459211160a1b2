import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { type ResolvedConfig, resolveConfig } from "../config/config.js";
import { readUncheckedConfig } from "../config/config-file.js";
import { parseAssignment, withOverride } from "../config/overrides.js";
import { presetConfig, presetNames } from "../config/presets/presets.js";
import { refuseConfig } from "../core/errors.js";
import { suggestName } from "../core/nearest-name.js";
import { collect, parseInteger } from "./shared-options.js";

export interface ConfigFlags {
  cycles?: number;
  spinup?: number;
  members?: number;
  seed?: number;
  stations?: string;
  diagnostics?: string[];
  set?: string[];
}

/** Adds the flags that change an experiment's config. */
export function withConfigFlags(command: Command): Command {
  return command
    .option("--cycles <count>", "scored cycles", parseInteger)
    .option("--spinup <count>", "cycles run first and not scored", parseInteger)
    .option("--members <count>", "ensemble size", parseInteger)
    .option("--seed <number>", "seed of every random stream", parseInteger)
    .option("--stations <file>", "an IGRA v2 station list, or a CSV of lat and lon (default: the built-in network)")
    .option("--set <key=value>", "change one setting, such as treatments.rtps.alpha=0.6; repeatable", collect);
}

export async function presetOrFile(source: string): Promise<unknown> {
  if (presetNames().includes(source)) return presetConfig(source);
  if (existsSync(source) || /[./\\]/.test(source)) return readUncheckedConfig(source);
  refuseConfig(`"${source}" is neither a preset nor a file. ${suggestName(source, presetNames())}`);
}

/** The preset or config file, with the flags applied and checked. */
export async function configFromFlags(source: string, flags: ConfigFlags): Promise<ResolvedConfig> {
  return changedByFlags(await presetOrFile(source), flags);
}

export function changedByFlags(base: unknown, flags: ConfigFlags): ResolvedConfig {
  const { cycles, spinup, members, seed, stations, diagnostics } = flags;
  const named = {
    cycles,
    spinup,
    members,
    seed,
    diagnostics,
    "observations.stations": stations === undefined ? undefined : resolve(stations),
  };
  const overrides = (flags.set ?? []).map(parseAssignment);
  for (const [path, value] of Object.entries(named)) {
    if (value === undefined) continue;
    if (overrides.some((override) => override.path === path)) {
      refuseConfig(`${path}: given both by its own flag and by --set`);
    }
    overrides.push({ path, value });
  }
  return resolveConfig(overrides.reduce((config, { path, value }) => withOverride(config, path, value), base));
}
