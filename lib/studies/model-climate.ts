import { z } from "zod";
import type { Model, Spectrum } from "../core/components/model.js";
import { createContext, scopedContext } from "../core/context.js";
import { singleMember } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { type ExecutionOptions, executionShape, modelSchema, seedSchema } from "../cycling/experiment.js";
import { ArrayMean } from "../diagnostics/array-mean.js";
import { powerOf } from "../diagnostics/spectrum-history.js";
import { type ZonalField, zonalFields } from "../diagnostics/zonal-mean.js";
import { FreeRun } from "../models/free-run.js";
import { wholeSteps } from "../models/steps.js";

export interface ModelClimateOptions extends ExecutionOptions {
  /** It must have a `climate`, whose spin-up comes first. */
  model: Model;
  /** The length of the run after its spin-up. */
  days: number;
  /** The time between samples. Default 12, raised to whole time steps. */
  everyHours?: number;
  /** Default 1. */
  seed?: number;
}

/** Time means over a free run. */
export interface ModelClimate {
  readonly samples: number;
  /** The mean state. */
  readonly mean: Float64Array;
  /** One for each variable and level on a latitude–longitude grid. */
  readonly zonalMeans: readonly (ZonalField & { readonly mean: readonly number[] })[];
  /** Mean power at wavenumbers 0, 1, 2 and so on. Absent if the model has no `spectrum`. */
  readonly spectrum?: Pick<Spectrum, "quantity" | "units" | "wavenumber"> & { readonly power: readonly number[] };
}

const optionsSchema = z.strictObject({
  model: modelSchema,
  days: z.number().positive().max(1e7),
  everyHours: z.number().positive().optional(),
  seed: seedSchema,
  ...executionShape,
});

/** At least so many hours, in whole time steps. */
export const raisedToSteps = ({ stepHours }: Model, hours: number): number =>
  stepHours ? stepHours * Math.ceil(hours / stepHours - 1e-9) : hours;

const LONGEST_TURN_MS = 20;

/** The mean state, zonal means and spectrum of a model left to itself (Whitaker & Hamill, figures 1 and 10). */
export async function modelClimate(options: ModelClimateOptions): Promise<ModelClimate> {
  const { model, days, everyHours, seed, backend, signal } = parseOptions("modelClimate", optionsSchema, options);
  if (everyHours !== undefined && model.stepHours) wholeSteps(model.name, everyHours, model.stepHours);
  const hours = everyHours ?? raisedToSteps(model, 12);
  const samples = Math.floor((24 * days) / hours + 1e-9);
  if (samples < 1) refuse(`modelClimate.days: ${days} is less than the ${hours} h between samples`);
  const { spectrum } = model;
  const fields = zonalFields(model);
  const [states, powers] = [new ArrayMean(model.size), new ArrayMean(spectrum?.length ?? 0)];
  const context = scopedContext(createContext(backend, seed, 0, signal), "model climate");
  await using run = await FreeRun.spunUp(model, context);
  for (let turnStart = performance.now(); states.count < samples; ) {
    await run.advance(hours);
    states.add(run.state);
    if (spectrum) powers.add(await powerOf(spectrum, model.name, singleMember(run.state), context));
    if (performance.now() - turnStart < LONGEST_TURN_MS) continue;
    // A small model's calls never leave the event loop's turn, so an abort would go unseen.
    await new Promise(setImmediate);
    turnStart = performance.now();
  }
  const { mean } = states;
  const zonalMeans = fields.map(({ average, ...field }) => ({ ...field, mean: average(mean) }));
  if (!spectrum) return { samples, mean, zonalMeans };
  const { quantity, units, wavenumber } = spectrum;
  return { samples, mean, zonalMeans, spectrum: { quantity, units, wavenumber, power: Array.from(powers.mean) } };
}
