import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import type { ComponentConfig } from "../config/component.js";
import { models } from "../config/components.js";
import type { Model } from "../core/components/model.js";
import { createContext, scopedContext } from "../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../core/ensemble.js";
import { refuse, throwIfAborted } from "../core/errors.js";
import { inspectMembers } from "../core/given-ensemble.js";
import type { BackendName } from "../core/kernels/backend.js";
import { objectWith, parseOptions } from "../core/options.js";
import { packageVersion } from "../core/package-root.js";
import { layoutOf } from "../core/state/layout.js";
import { type ExecutionOptions, executionShape, seedSchema } from "../cycling/experiment.js";
import { writeDerived, writeForecast } from "../io/forecast-output.js";
import { NetcdfFile } from "../io/netcdf/netcdf-file.js";
import { withStagedOutputs } from "../io/staged-outputs.js";
import { StateFile } from "../io/state-file.js";
import { validHourOfDay } from "../io/state-series.js";
import { derivedOf, deriveFields } from "../models/derived-fields.js";
import { correctedModel } from "../treatments/low-dimensional/corrected-model.js";
import { readCorrection } from "../treatments/low-dimensional/correction-file.js";
import { advanceEnsemble, type Pairs, pairedEnsemble, pairsSchema } from "./forecast-ensemble.js";

export interface ForecastFileOptions extends ExecutionOptions {
  /** A model, or its config. `{ type: "two-level" }` or `"moist"` takes its truncation from the file's grid. */
  model: Model | ComponentConfig;
  /** A NetCDF file of the model's states. */
  initial: string;
  hours: number;
  out: string;
  /** A second file, for the model's derived fields: those of the moist model on pressure levels. */
  derivedOut?: string;
  /** Starts from a ± pair for each member. The control and the centre are files of one state. */
  pairs?: boolean | Pairs<string>;
  /** By default it is found by its CF attributes or a usual name. */
  memberDim?: string;
  /** A file from `ensda train`, whose error is taken out after each of its intervals. */
  correction?: string;
  /** Accepts that correction although the model's settings have changed. */
  allowOtherSettings?: boolean;
  /**
   * The initial states' time on the clock of a daily cycle, in the model or the correction. Default 0, but with a
   * diurnal correction or the moist model and a dated file, the date's hour in UTC.
   */
  startHours?: number;
  /** For a model that draws random numbers. Default 1. */
  seed?: number;
}

export interface ForecastFileResult {
  status: "ok";
  backend: BackendName;
  model: string;
  members: number;
  hours: number;
  out: string;
  derivedOut?: string;
  /** Doubtful members, and what became of the variables that are not part of the state. */
  notes: string[];
}

const schema = z.strictObject({
  model: z.union(
    [objectWith<Model>("a model", "name", "size", "forecast"), objectWith<ComponentConfig>("a model's config", "type")],
    { error: "expected a model, or a model's config with a type" },
  ),
  initial: z.string().min(1),
  hours: z.number().min(0),
  out: z.string().min(1),
  derivedOut: z.string().min(1).optional(),
  pairs: pairsSchema(z.string().min(1)),
  memberDim: z.string().min(1).optional(),
  correction: z.string().min(1).optional(),
  allowOtherSettings: z.boolean().optional(),
  startHours: z.number().optional(),
  seed: seedSchema,
  ...executionShape,
});

const isModel = (model: Model | ComponentConfig): model is Model => typeof model.forecast === "function";

function modelFor(file: NetcdfFile, config: ComponentConfig): Promise<Model> {
  const implied = models.typeOf(config)?.optionsFrom?.(file);
  const checked = parseOptions("model", models.schema, { ...implied, ...config }, "ENSDA_INVALID_CONFIG");
  return models.build(checked);
}

async function readEnsemble(states: StateFile, size: number, signal?: AbortSignal): Promise<Ensemble> {
  const ensemble = sharedEnsemble(states.members, size);
  for (let member = 0; member < ensemble.members; member++) {
    // Lets an interrupt through.
    await setImmediate();
    throwIfAborted(signal);
    states.readMember(member, memberOf(ensemble, member));
  }
  return ensemble;
}

function readState(path: string, model: Model, memberDim?: string): Float64Array {
  using file = NetcdfFile.open(path);
  const hasDimension = file.header.dimensions.some(({ name }) => name === memberDim);
  const states = new StateFile(file, layoutOf(model), hasDimension ? { memberDim } : {});
  if (states.members > 1) file.refuse(`pairs are about one state, but it holds ${states.members} members`);
  const state = new Float64Array(model.size);
  states.readMember(0, state);
  return state;
}

/** Advances the ensemble in a NetCDF file, and writes it in the same form. A blow-up throws ENSDA_BLEW_UP. */
export async function forecastFile(options: ForecastFileOptions): Promise<ForecastFileResult> {
  const settings = parseOptions("forecast", schema, options);
  const { initial, hours, out, memberDim, seed, signal, backend } = settings;
  const { correction: correctionPath, allowOtherSettings, pairs, derivedOut } = settings;
  if (allowOtherSettings && !correctionPath) {
    refuse("forecast.allowOtherSettings: there is no correction to apply it to");
  }
  const inputs = [initial, correctionPath, pairs?.control, pairs?.centre].flatMap((path) => path ?? []);
  return withStagedOutputs({ outputs: derivedOut ? [out, derivedOut] : [out], inputs }, async (temporaryPathOf) => {
    const correction = correctionPath && (await readCorrection(correctionPath));
    using file = NetcdfFile.open(initial);
    const plain = isModel(settings.model) ? settings.model : await modelFor(file, settings.model);
    const model = correction ? correctedModel(plain, correction, { allowOtherSettings }) : plain;
    const states = new StateFile(file, layoutOf(model), { memberDim });
    const derived = derivedOut ? { path: derivedOut, layout: derivedOf(plain).fields.layout } : undefined;
    const isDiurnal = plain.hasDailyCycle || (correction && correction.diurnalPatterns.length > 0);
    const startHours = settings.startHours ?? (isDiurnal ? validHourOfDay(states) : undefined) ?? 0;
    const given = await readEnsemble(states, model.size, signal);
    const doubts = inspectMembers(initial, given, model);
    if (pairs && !states.memberDimension) file.refuse("it has no member dimension to hold the pairs");
    const context = scopedContext(createContext(backend, seed, 1, signal), "forecast");
    const [control, centre] = [pairs?.control, pairs?.centre].map((path) =>
      path ? readState(path, model, memberDim) : undefined,
    );
    const ensemble = pairs ? await pairedEnsemble(model, given, { control, centre }, context) : given;
    await advanceEnsemble(model, ensemble, context, startHours, hours);
    const origin = pairs ? ` from +/- pairs about ${pairs.centre ?? pairs.control ?? "the mean"}` : "";
    const history = `ensda ${packageVersion()}: forecast of ${hours} h with ${model.name}${origin}`;
    const notes = [...doubts, ...writeForecast(temporaryPathOf(out), states, ensemble, hours, history)];
    if (derived) {
      const fields = await deriveFields(plain, ensemble, { backend, signal });
      writeDerived(temporaryPathOf(derived.path), states, derived.layout, fields, hours, history);
    }
    return {
      status: "ok",
      backend: backend.info.name,
      model: model.name,
      members: ensemble.members,
      hours,
      out,
      ...(derivedOut && { derivedOut }),
      notes,
    };
  });
}
