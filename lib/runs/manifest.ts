/** run.json: which run a directory holds. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { ExperimentConfig, ResolvedConfig } from "../config/config.js";
import { continuedConfig } from "../config/continued.js";
import { isSettings } from "../config/overrides.js";
import { normOf } from "../core/components/model.js";
import { refuseConfig } from "../core/errors.js";
import type { ResolvedExperiment } from "../cycling/experiment.js";
import { changedFiles, type InputFile, platformOf, provenanceSchema } from "./provenance.js";
import { FILES, holds, mapLeaves, readManifestOf, withInfinities, writeStored } from "./stored-json.js";

const settingsSchema = z.record(z.string(), z.unknown());

const manifestSchema = z.object({
  name: z.string(),
  spinup: z.int().min(0),
  totalCycles: z.int().min(0),
  units: z.string(),
  fieldsEvery: z.int().min(1).optional(),
  /** Of a run over MPI, whose checkpoints are in as many parts. */
  ranks: z.int().min(1).optional(),
  provenance: provenanceSchema,
  config: settingsSchema.optional(),
  /** In place of the config, for an experiment of objects. */
  outline: settingsSchema.optional(),
});

export type Manifest = z.output<typeof manifestSchema>;

export const readManifest = (directory: string): Promise<Manifest> => readManifestOf("run", directory, manifestSchema);

export const writeManifest = (directory: string, manifest: Manifest): Promise<void> =>
  writeStored(join(directory, FILES.manifest), manifest);

/** Settings as they come back from JSON, which has no infinity. */
export function storable(settings: object): Record<string, unknown> {
  const spell = (leaf: unknown) => (leaf === Infinity || leaf === -Infinity ? String(leaf) : leaf);
  return JSON.parse(JSON.stringify(mapLeaves(settings, spell)));
}

export const configOf = ({ config }: Pick<Manifest, "config">) =>
  withInfinities(config) as ExperimentConfig | undefined;

/** The config with which to go on, if `directory` holds a run. */
export async function configToResume(directory: string, config: ResolvedConfig): Promise<ResolvedConfig> {
  return holds("run", directory) ? continuedConfig(config, configOf(await readManifest(directory))) : config;
}

const digest = (content: string | NodeJS.ArrayBufferView): string => createHash("sha256").update(content).digest("hex");

/** As much of an experiment of objects as can be seen from outside them. */
export function outlineOf(experiment: ResolvedExperiment): Record<string, unknown> {
  const { model, truth, observations, filter, treatments, initialEnsemble, initialTruth } = experiment;
  const { members, spinup, seed, analysisEveryHours, analysisHours, diagnostics } = experiment;
  const hasValues = typeof initialEnsemble === "object" && "values" in initialEnsemble;
  return storable({
    model: { name: model.name, size: model.size, stepHours: model.stepHours },
    truth: truth && { name: truth.name, size: truth.size, stepHours: truth.stepHours },
    observations: {
      name: observations.name,
      everyHours: "observe" in observations ? observations.everyHours : undefined,
    },
    filter: { name: filter.name, localization: filter.localization, weightStride: filter.weightStride },
    treatments: treatments.map(({ name }) => name),
    initialEnsemble: hasValues ? digest(initialEnsemble.values) : initialEnsemble,
    initialTruth: initialTruth && digest(initialTruth),
    ...{ members, spinup, seed, analysisEveryHours, analysisHours },
    diagnostics: diagnostics?.map((entry) => (typeof entry === "object" && "name" in entry ? entry.name : entry)),
  });
}

export function describeRun(
  experiment: ResolvedExperiment,
  totalCycles: number,
  config: ExperimentConfig | undefined,
  inputs: InputFile[],
): Omit<Manifest, "name"> {
  return {
    spinup: experiment.spinup,
    totalCycles,
    units: normOf(experiment.model).units,
    provenance: { ...platformOf(experiment.backend), seed: experiment.seed, inputs, resumes: [] },
    ...(config ? { config: storable(config) } : { outline: outlineOf(experiment) }),
  };
}

/** What decides each cycle's numbers. The length of the run does not, nor do the places of its input files. */
function identityOf({ config, outline, fieldsEvery, ranks, provenance }: Manifest): Record<string, unknown> {
  const { cycles: _, ...settings }: Record<string, unknown> = config ?? outline ?? {};
  // Nor does the place of the table of observations, which is an output.
  if (isSettings(settings.observations))
    settings.observations = storable({ ...settings.observations, table: undefined });
  const paths = new Set<unknown>(provenance.inputs.map(({ path }) => path));
  const placeless = mapLeaves(settings, (leaf) => (paths.has(leaf) ? "a file" : leaf));
  return { ...(placeless as object), fieldsEvery, backend: provenance.backend, "the number of MPI ranks": ranks };
}

/** Ties checkpoints to their run. */
export function fingerprintOf(manifest: Manifest): string {
  const inputs = Object.fromEntries(manifest.provenance.inputs.map(({ setting, sha256 }) => [setting, sha256]));
  const sorted = (_: string, value: unknown) =>
    isSettings(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return digest(JSON.stringify([identityOf(manifest), inputs], sorted));
}

export function differences(before: unknown, now: unknown, path: readonly string[] = []): string[] {
  if (isDeepStrictEqual(before, now)) return [];
  const areLists = Array.isArray(before) && Array.isArray(now);
  if (areLists || (isSettings(before) && isSettings(now) && before.type === now.type)) {
    const [old, current] = [Object(before), Object(now)];
    return Object.keys({ ...old, ...current }).flatMap((key) => differences(old[key], current[key], [...path, key]));
  }
  const show = (value: unknown) => JSON.stringify(value) ?? "not set";
  return [`${path.join(".")} was ${show(before)} and is now ${show(now)}`];
}

function changedInputs(stored: Manifest, wanted: Manifest): string[] {
  return wanted.provenance.inputs.flatMap(({ setting, path, sha256, imports = {} }) => {
    const before = stored.provenance.inputs.find((input) => input.setting === setting);
    if (!before || before.sha256 === sha256) {
      return changedFiles(before?.imports ?? {}, imports).map(
        (name) => `${setting}: the contents of ${name}, which ${path} imports, are not those that the run started with`,
      );
    }
    const hashes = `SHA-256 ${sha256.slice(0, 12)}, not ${before.sha256.slice(0, 12)}`;
    return [`${setting}: the contents of ${path} are not those that the run started with (${hashes})`];
  });
}

/** Refuses to continue one run as another. */
export function checkSameRun(directory: string, stored: Manifest, wanted: Manifest): void {
  const madeFrom = ({ config }: Manifest) => (config ? "a config" : "an experiment of objects");
  const changes =
    madeFrom(stored) === madeFrom(wanted)
      ? [...differences(identityOf(stored), identityOf(wanted)), ...changedInputs(stored, wanted)]
      : [`it was started from ${madeFrom(stored)}, not from ${madeFrom(wanted)}`];
  if (changes.length === 0) return;
  const heading = `cannot resume ${directory}, since only the number of cycles may change:`;
  refuseConfig([heading, ...changes].join("\n"));
}
