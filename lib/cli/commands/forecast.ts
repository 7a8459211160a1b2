import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { ComponentConfig } from "../../config/component.js";
import { models } from "../../config/components.js";
import { readUncheckedConfig } from "../../config/config-file.js";
import { isSettings, parseAssignment, withOverride } from "../../config/overrides.js";
import { EnsdaError, refuseConfig } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { plural } from "../../core/words.js";
import { type ForecastFileOptions, forecastFile } from "../../offline/forecast-file.js";
import { interruptible } from "../interrupt.js";
import { printEither, printJson, printNote } from "../output.js";
import {
  type BackendFlags,
  backendFromFlags,
  collect,
  parseInteger,
  parseNumber,
  withBackendFlags,
} from "../shared-options.js";

type ForecastFlags = BackendFlags &
  Omit<ForecastFileOptions, "model" | "backend" | "pairs"> & {
    pairs?: boolean;
    control?: string;
    centre?: string;
    set?: string[];
  };

async function namedOrInFile(source: string): Promise<unknown> {
  if (models.names.includes(source)) return { type: source };
  if (!existsSync(source) && !/[./\\]/.test(source)) {
    refuseConfig(`"${source}" is neither a model nor a file. ${suggestName(source, models.names)}`);
  }
  const config = await readUncheckedConfig(source);
  return isSettings(config) ? config.model : undefined;
}

async function modelConfig(source: string, assignments: readonly string[]): Promise<ComponentConfig> {
  const overrides = assignments.map(parseAssignment);
  // "model." is allowed in front, as `ensda run` needs it.
  let config = await namedOrInFile(source);
  for (const { path, value } of overrides) config = withOverride(config, path.replace(/^model\./, ""), value);
  if (isSettings(config) && typeof config.type === "string") return { ...config, type: config.type };
  refuseConfig(`${source}: expected a "model" with a type: ${models.names.join(", ")}`);
}

async function forecast(source: string, flags: ForecastFlags): Promise<void> {
  const { set = [], control, centre, json: _json, backend: _name, threads: _threads, ...options } = flags;
  const { hours, out, derivedOut } = options;
  const model = await modelConfig(source, set);
  const pairs = (flags.pairs || (control ?? centre) !== undefined) && { control, centre };
  const backend = backendFromFlags(flags);
  const result = await interruptible((signal) => forecastFile({ ...options, model, pairs, backend, signal })).catch(
    (error: unknown) => {
      if (flags.json && error instanceof EnsdaError && error.code === "ENSDA_BLEW_UP") {
        printJson({ status: "blew-up", backend: backend.info.name, hours, message: error.message });
      }
      throw error;
    },
  );
  for (const note of result.notes) printNote(`Note: ${note}`);
  const files = derivedOut ? `${out} and ${derivedOut}` : out;
  const text = `Advanced ${plural(result.members, "member")} by ${hours} h with ${result.model}, and wrote ${files}`;
  printEither(flags, result, () => text);
}

export function registerForecast(program: Command): void {
  const command = program
    .command("forecast")
    .description("advance an ensemble in a NetCDF file")
    .argument("<model>", 'a model, such as two-level, or a config file with a "model"')
    .requiredOption("--initial <file>", "the ensemble to start from")
    .requiredOption("--hours <hours>", "the length of the forecast", parseNumber)
    .requiredOption("--out <file>", "where to write the forecast")
    .option("--derived-out <file>", "also write the derived fields: for moist, heights and the rest on pressure levels")
    .option("--pairs", "start from a ± pair for each member: centre ± (member − control)")
    .option("--control <file>", "the state that the pairs' perturbations are taken from (default: the mean)")
    .option("--centre <file>", "the state that they are added to (default: the control)")
    .option("--member-dim <name>", "the dimension that counts members (default: found by its attributes or name)")
    .option("--correction <file>", "take out the model error that ensda train learnt")
    .option("--allow-other-settings", "accept that correction although the model's settings have changed")
    .option(
      "--start-hours <hours>",
      "the initial states' hour of the day, for a daily cycle (default: 0, or the file's with moist or a diurnal correction)",
      parseNumber,
    )
    .option("--seed <number>", "seed of a model that draws random numbers", parseInteger)
    .option("--set <key=value>", "change one of the model's options, such as stepsPerDay=36; repeatable", collect);
  withBackendFlags(command).action(forecast);
}
