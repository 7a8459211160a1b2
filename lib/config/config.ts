import { z } from "zod";
import type { Model } from "../core/components/model.js";
import { checkEnsembleFits } from "../core/ensemble.js";
import { refuseFile } from "../core/errors.js";
import { chosenSchema, parseOptions } from "../core/options.js";
import { countsShape, type Experiment } from "../cycling/experiment.js";
import {
  type AroundTruth,
  aroundTruthSchema,
  type LaggedTruth,
  laggedTruthSchema,
} from "../cycling/initial-ensemble.js";
import { type DiagnosticRequest, requestSchemaFor } from "../diagnostics/diagnostics.js";
import { readStates } from "../models/state-files.js";
import type { ComponentConfig } from "./component.js";
import { filters, models, networks, ownDiagnostics, treatments, truths } from "./components.js";
import { CONFIG_VERSION, CONFIG_VERSIONS, type ConfigVersion, migrateConfig } from "./migrate.js";

/** An experiment as plain data: what a preset or a config file holds. */
export interface ExperimentConfig {
  /** Of the format, and so of the defaults that apply. Default 2. */
  version?: ConfigVersion;
  truth?: ComponentConfig;
  model: ComponentConfig;
  observations: ComponentConfig;
  filter: ComponentConfig;
  treatments?: ComponentConfig[];
  members: number;
  cycles?: number;
  analysisEveryHours?: number;
  analysisHours?: number[];
  /** A NetCDF file of the model's states, or a start near the truth. */
  initialEnsemble?: string | AroundTruth | LaggedTruth;
  /** Such a file with one member, or the values. */
  initialTruth?: string | number[];
  spinup?: number;
  seed?: number;
  diagnostics?: (DiagnosticRequest | DiagnosticModule)[];
}

/** A module that exports a `Diagnostic`, or a function that makes one from `options`. */
export type DiagnosticModule = { type: "module"; path: string; export?: string; options?: Record<string, unknown> };

const isModule = (entry: unknown): entry is DiagnosticModule => Object(entry).type === "module";
const diagnosticEntrySchema = chosenSchema<DiagnosticRequest | DiagnosticModule>((entry) =>
  isModule(entry) ? (ownDiagnostics.schema as z.ZodType<DiagnosticModule>) : requestSchemaFor(entry),
);

const configSchema = z.strictObject({
  version: z
    .literal(CONFIG_VERSIONS, { error: `expected ${CONFIG_VERSIONS.join(" or ")}; a later format needs a later ensda` })
    .default(CONFIG_VERSION),
  truth: truths.schema.optional(),
  model: models.schema,
  observations: networks.schema,
  filter: filters.schema,
  treatments: z.array(treatments.schema).default([]),
  initialEnsemble: z
    .union([z.string().min(1), aroundTruthSchema, laggedTruthSchema], {
      error: "expected a file, or { aroundTruthSd } or { lagHours } with a positive number",
    })
    .optional(),
  initialTruth: z
    .union([z.string().min(1), z.array(z.number())], { error: "expected a file or a list of numbers" })
    .optional(),
  ...countsShape,
  diagnostics: z.array(diagnosticEntrySchema).optional(),
});

export type ResolvedConfig = z.output<typeof configSchema>;

/** Checks a config and fills in its defaults. */
export function resolveConfig(config: unknown): ResolvedConfig {
  return parseOptions("", configSchema, config, "ENSDA_INVALID_CONFIG");
}

async function readTruth(path: string, model: Model): Promise<Float64Array> {
  const { members, values } = await readStates(path, model);
  if (members === 1) return values;
  refuseFile(`${path}: an initial truth is one state, but the file has ${members} members`);
}

/** Makes the objects that a config describes, reading any files that it names. */
export async function buildExperiment(config: ExperimentConfig): Promise<Experiment> {
  return buildForRanks(config, 1);
}

/** An ensemble of which a rank could not hold its share is refused first: a large model's tables alone take gigabytes. */
export async function buildForRanks(config: ExperimentConfig, ranks: number): Promise<Experiment> {
  const resolved = migrateConfig(resolveConfig(config));
  const { members, cycles, spinup, seed, analysisEveryHours, analysisHours } = resolved;
  const { initialEnsemble, initialTruth, diagnostics } = resolved;
  const checkFits = (size = 0): void => checkEnsembleFits(members, Math.ceil(size / ranks));
  checkFits(models.sizeOf(resolved.model));
  const given = resolved.truth && (await truths.build(resolved.truth));
  const model = await models.build(resolved.model);
  checkFits(model.size);
  const truth = typeof given === "function" ? given(model) : given;
  return {
    truth,
    model,
    initialEnsemble: typeof initialEnsemble === "string" ? await readStates(initialEnsemble, model) : initialEnsemble,
    initialTruth: typeof initialTruth === "string" ? await readTruth(initialTruth, truth ?? model) : initialTruth,
    observations: await networks.build(resolved.observations),
    filter: await filters.build(resolved.filter),
    treatments: await Promise.all(resolved.treatments.map((treatment) => treatments.build(treatment))),
    members,
    cycles,
    spinup,
    seed,
    analysisEveryHours,
    analysisHours,
    diagnostics:
      diagnostics &&
      (await Promise.all(diagnostics.map((each) => (isModule(each) ? ownDiagnostics.build(each) : each)))),
  };
}
