import type { Command } from "commander";
import { z } from "zod";
import { models } from "../../config/components.js";
import { migrateConfig } from "../../config/migrate.js";
import { parseAssignment, withOverride } from "../../config/overrides.js";
import { checkEnsembleFits } from "../../core/ensemble.js";
import { parseOptions } from "../../core/options.js";
import { type LyapunovOptions, type LyapunovSpectrum, lyapunovSpectrum } from "../../studies/lyapunov.js";
import { configFromFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { printEither, printNote } from "../output.js";
import { formatScore } from "../score-format.js";
import {
  type BackendFlags,
  backendFromFlags,
  collect,
  parseInteger,
  parseNumber,
  withBackendFlags,
} from "../shared-options.js";
import { formatTable } from "../table.js";

type Flags = BackendFlags & Omit<LyapunovOptions, "model" | "backend"> & { set?: string[] };

async function modelConfig(source: string, set: string[] = []) {
  if (!models.names.includes(source)) return migrateConfig(await configFromFlags(source, { set })).model;
  let config: unknown = { model: { type: source } };
  for (const { path, value } of set.map(parseAssignment)) config = withOverride(config, path, value);
  return parseOptions("", z.strictObject({ model: models.schema }), config, "ENSDA_INVALID_CONFIG").model;
}

function formatSpectrum({ exponents, intervals, sum, kaplanYorkeDimension, perHours }: LyapunovSpectrum): string {
  const row = (label: string, mean: number, interval: readonly number[] = []) => {
    return [label, formatScore(mean), interval.map(formatScore).join(" to ")];
  };
  const table = formatTable([
    ["exponent", `per ${perHours} h`, "95% interval"],
    ...exponents.map((exponent, index) => row(String(index + 1), exponent, intervals[index])),
    row("sum", sum.mean, sum.interval),
  ]);
  const dimension = kaplanYorkeDimension?.toFixed(2) ?? `above ${exponents.length}: raise --count to find it`;
  return `${table}\n\nKaplan–Yorke dimension ${dimension}`;
}

async function run(source: string, flags: Flags): Promise<void> {
  const { set, json, backend: _name, threads: _threads, ...options } = flags;
  const config = await modelConfig(source, set);
  checkEnsembleFits((options.count ?? 1) + 1, models.sizeOf(config) ?? 0);
  const model = await models.build(config);
  const backend = backendFromFlags(flags);
  const perHours = options.perHours ?? models.typeOf(config)?.timeUnitHours ?? 24;
  printNote(`Following perturbations of ${model.name}`);
  const spectrum = await interruptible((signal) => lyapunovSpectrum({ ...options, model, perHours, backend, signal }));
  printEither({ json }, spectrum, formatSpectrum);
}

export function registerLyapunov(program: Command): void {
  const command = program
    .command("lyapunov")
    .description("find a model's Lyapunov exponents")
    .argument("<model>", "a model such as lorenz-63, or a preset or config whose forecast model is meant")
    .option("--count <number>", "how many of the leading exponents (default: all, up to 200)", parseInteger)
    .option(
      "--interval-hours <hours>",
      "time between orthonormalizations (default: 6, raised to whole time steps)",
      parseNumber,
    )
    .option("--cycles <count>", "intervals that are averaged (default: 10000)", parseInteger)
    .option("--spinup <count>", "intervals run first (default: a tenth of --cycles)", parseInteger)
    .option(
      "--per-hours <hours>",
      "the unit of time of the rates (default: 120 for Lorenz models, else 24)",
      parseNumber,
    )
    .option("--perturbation <share>", "length of the differences, relative to the state (default: 1e-7)", parseNumber)
    .option("--seed <number>", "seed of the starting state and vectors", parseInteger)
    .option("--set <key=value>", "change one setting, such as model.size=5; repeatable", collect);
  withBackendFlags(command).action(run);
}
