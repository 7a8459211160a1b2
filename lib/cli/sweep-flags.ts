import { dirname } from "node:path";
import { z } from "zod";
import { nestedSetting, withAbsolutePaths } from "../config/config-file.js";
import { parseAssignment } from "../config/overrides.js";
import { refuse } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { type SweepOptions, seedsSchema } from "../studies/sweep/sweep-options.js";
import type { SweepMetric } from "../studies/sweep/sweep-result.js";
import { parseValueList } from "../studies/sweep/value-list.js";
import { METRICS } from "../studies/tune/metric.js";
import { type ConfigFlags, changedByFlags, presetOrFile } from "./config-flags.js";
import { parseVary } from "./shared-options.js";

export interface GridFlags extends ConfigFlags {
  vary?: string[];
  seeds?: string;
  metric?: SweepMetric;
}

/** The `sweep` section of a config file. */
const sectionSchema = z.strictObject({
  vary: z
    .record(z.string(), z.union([z.array(z.unknown()), z.string()], { error: "expected a list, or low:high:step" }))
    .default({}),
  seeds: seedsSchema.optional(),
  metric: z.enum(METRICS).optional(),
});

function parseValues(text: string): { key: string; values: unknown[] } {
  const [, key, list] =
    /^\s*([^=\s]+)\s*=(.+)$/s.exec(text) ?? refuse(`--vary ${text}: expected key=a,b,c or key=low:high:step`);
  return { key, values: parseValueList(key, list) };
}

/** A bare number is a count, however it is spelt. */
function parseSeeds(text: string): SweepOptions["seeds"] {
  const count = Number(text);
  return parseOptions("--seeds", seedsSchema, Number.isNaN(count) ? parseValueList("--seeds", text) : count);
}

/** As elsewhere in a config file, a path is relative to the file. */
function valuesInFile(key: string, given: unknown[] | string, file: string): unknown[] {
  const leaf = (node: unknown) => key.split(".").reduce((outer, part) => Object(outer)[part], node);
  const values = typeof given === "string" ? parseValueList(key, given) : given;
  return values.map((value) => leaf(withAbsolutePaths(nestedSetting(key, value), dirname(file))));
}

function checkNotAlsoSet(keys: readonly string[], { set = [], cycles, spinup, members, stations }: GridFlags): void {
  const named = Object.entries({ cycles, spinup, members, "observations.stations": stations });
  const fixed = [
    ...set.map((assignment) => parseAssignment(assignment).path),
    ...named.flatMap(([key, value]) => (value === undefined ? [] : [key])),
  ];
  for (const key of keys) {
    const lost = fixed.find((path) => path === key || path.startsWith(`${key}.`));
    if (lost) refuse(`${lost} is set by a flag, but varying ${key} would replace it`);
  }
}

/** The base config and the grid: a file's `sweep` section, with the flags laid over it. */
export async function gridFromFlags(
  source: string,
  flags: GridFlags,
): Promise<Pick<SweepOptions, "config" | "vary" | "seeds" | "metric">> {
  const { sweep: section, ...base } = (await presetOrFile(source)) as Record<string, unknown>;
  const config = changedByFlags(base, flags);
  const file = parseOptions("sweep", sectionSchema, section ?? {}, "ENSDA_INVALID_CONFIG");
  const vary = Object.fromEntries([
    ...Object.entries(file.vary).map(([key, given]) => [key, valuesInFile(key, given, source)] as const),
    ...parseVary(flags.vary ?? [], parseValues),
  ]);
  const seeds = flags.seeds === undefined ? file.seeds : parseSeeds(flags.seeds);
  if (Object.keys(vary).length === 0 && seeds === undefined) {
    refuse('nothing to sweep: give --vary key=a,b,c or --seeds, or a config file with a "sweep" section');
  }
  if (flags.seed !== undefined && Array.isArray(seeds)) refuse("--seed has no effect when the seeds are listed");
  checkNotAlsoSet(Object.keys(vary), flags);
  return { config, vary, seeds, metric: flags.metric ?? file.metric };
}
