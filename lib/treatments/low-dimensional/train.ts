import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import { componentOption } from "../../core/components/configurable.js";
import { type Model, normOf } from "../../core/components/model.js";
import { type Context, createContext } from "../../core/context.js";
import { memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import type { Localization } from "../../core/locations.js";
import { localizationSchema, localize } from "../../grids/localization/localization.js";
import { forecastFrom } from "../../models/free-run.js";
import { type Correction, timesOfDay, wholeIntervals } from "./correction.js";
import { squaredNorm } from "./coupled-modes.js";
import { type FitPlan, fitCorrection } from "./fit.js";
import { NAME, natureRun, type TrainingSetup, type TrainingSource } from "./training-sources.js";

export interface TrainingOptions {
  /** `natureRun()`, the default, `referenceStates(…)` or `analysisIncrements()`; or a function that makes one. */
  training?: TrainingSource | ((setup: TrainingSetup) => TrainingSource);
  /** Default 2, or as many as the times of day allow. */
  diurnalModes?: number;
  /** Default 10. */
  stateModes?: number;
  /** Of the covariance of state and error. Default: the filter's, if it has one. */
  localization?: Localization | "none";
  /** Of the search for the modes. Default 4. */
  iterations?: number;
  /** "li" takes EOFs of all errors rather than of the daily cycle, and slopes λ / var s. Default "least-squares". */
  fit?: "least-squares" | "li";
}

/** With no defaults, so that an option given beside a trained correction can be refused. */
export const trainingSchema = z.strictObject({
  training: componentOption(
    "training source",
    z.custom<TrainingOptions["training"]>(
      (value) => typeof value === "function" || "collect" in Object(value),
      "expected a source such as natureRun()",
    ),
  ).optional(),
  diurnalModes: z.int().min(0).max(1000).optional(),
  stateModes: z.int().min(0).max(2000).optional(),
  localization: z.union([z.literal("none"), localizationSchema], 'expected a localization or "none"').optional(),
  iterations: z.int().min(1).max(1000).optional(),
  fit: z.enum(["least-squares", "li"]).optional(),
});

/** A change in the forecast below this share of the training error does not matter to the correction. */
const PROBE_TOLERANCE = 1e-3;
/** Of the forecast itself: backends and machines round differently. */
const PROBE_ROUNDING = 1e-7;

export const isSameInterval = (first: number, second: number): boolean => wholeIntervals(first, second) === 1;

function diurnalModesOf(asked: number | undefined, source: TrainingSource, intervalHours: number): number {
  const times = timesOfDay(intervalHours);
  const modes = asked ?? Math.min(2, times - 1);
  if (modes === 0) return 0;
  if (times === 1)
    refuse(`${NAME}: diurnalModes needs an interval that divides a day in two or more, not ${intervalHours} h`);
  if (modes >= times) refuse(`${NAME}: ${times} times of day allow at most ${times - 1} diurnalModes, not ${modes}`);
  if (source.count < 2 * times) {
    refuse(
      `${NAME}: diurnal modes need two days of samples, ${2 * times}, not ${source.count}: give more, or diurnalModes 0`,
    );
  }
  if (wholeIntervals(source.startHours ?? 0, intervalHours) === undefined) {
    refuse(
      `${NAME}: startHours must be a multiple of ${intervalHours} h, or the states fall at other times of day than the run's`,
    );
  }
  return modes;
}

function planOf(options: TrainingOptions, source: TrainingSource, setup: TrainingSetup): FitPlan {
  const { model, intervalHours } = setup;
  const { size, locations } = model;
  const { stateModes = Math.min(10, size), iterations = 4, fit = "least-squares" } = options;
  if (source.intervalHours !== undefined && !isSameInterval(source.intervalHours, intervalHours)) {
    refuse(`${NAME}: the reference states are ${source.intervalHours} h apart, but the analyses ${intervalHours} h`);
  }
  if (stateModes > size) refuse(`${NAME}: ${model.name} has ${size} elements, too few for ${stateModes} stateModes`);
  const given = stateModes === 0 ? "none" : (options.localization ?? setup.localization ?? "none");
  const localization =
    given === "none" ? undefined : localize(given, { stateLocations: locations, observationLocations: locations });
  const diurnalModes = diurnalModesOf(options.diurnalModes, source, intervalHours);
  return { intervalHours, weights: normOf(model).weights, diurnalModes, stateModes, iterations, fit, localization };
}

/** The seed is fixed, so that a stochastic model repeats itself in any run. */
function probeForecast(model: Model, state: Float64Array, hours: number, { backend, signal }: Context) {
  return forecastFrom(model, state, { startHours: 0, hours }, createContext(backend, 0, 0, signal));
}

export async function train(options: TrainingOptions, setup: TrainingSetup): Promise<Correction> {
  const { model, intervalHours } = setup;
  const { training = natureRun() } = options;
  const source = typeof training === "function" ? training(setup) : training;
  const plan = planOf(options, source, setup);
  const compute = async () => {
    const samples = await source.collect(setup, plan.diurnalModes > 0 ? timesOfDay(intervalHours) : 1);
    const state = memberOf(samples.forecasts, 0);
    const probe = new Float64Array(2 * model.size);
    probe.set(state);
    probe.set(await probeForecast(model, state, intervalHours, setup), model.size);
    return { ...(await fitCorrection(samples, plan, setup)), probe };
  };
  const { weights: _, localization, ...settings } = plan;
  const key = [source.key, settings, localization?.taper, localization?.verticalTaper];
  const arrays = await setup.shared(key, compute, source.dependsOn);
  return { model: model.name, size: model.size, intervalHours, samples: source.count, ...arrays };
}

export function checkSameModel(correction: Correction, { name, size }: Model): void {
  if (correction.model === name && correction.size === size) return;
  refuse(`${NAME}: it was trained for ${correction.model} with ${correction.size} elements, not ${name} with ${size}`);
}

/** A name does not tell a model's settings, so the model must repeat a forecast that it made in training. */
export async function checkSameSettings(correction: Correction, model: Model, context: Context): Promise<void> {
  const { probe, size, intervalHours, trainingErrors } = correction;
  const { weights } = normOf(model);
  const expected = probe.subarray(size);
  const difference = await probeForecast(model, probe.subarray(0, size), intervalHours, context);
  addMultiple(difference, -1, expected);
  const [distance, length] = [difference, expected].map((values) => Math.sqrt(squaredNorm(values, weights)));
  if (distance <= PROBE_TOLERANCE * trainingErrors[0] + PROBE_ROUNDING * length) return;
  refuse(
    `${NAME}: it was trained for ${model.name} with other settings: a test forecast differs by ` +
      `${distance.toPrecision(2)}, where the training error was ${trainingErrors[0].toPrecision(2)}. ` +
      "Train it again, or set allowOtherSettings (--allow-other-settings in ensda forecast)",
  );
}
