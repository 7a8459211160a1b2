import { z } from "zod";
import type { Filter } from "../core/components/filter.js";
import type { ObservationOperator } from "../core/components/observations.js";
import type { Estimates, Treatment } from "../core/components/treatment.js";
import { type Context, createContext, scopedContext } from "../core/context.js";
import { type Ensemble, isShared } from "../core/ensemble.js";
import { refuse, refuseLength, throwIfAborted, warnProcess } from "../core/errors.js";
import { checkFinite, inspectMembers, statesSchema } from "../core/given-ensemble.js";
import type { StateLocations } from "../core/locations.js";
import { float64ArraySchema, parseOptions } from "../core/options.js";
import type { SavedState } from "../core/saving/savable.js";
import { unshared } from "../core/shared-work.js";
import {
  type GivenObservations,
  givenObservationsShape,
  locationsSchema,
  observationSetFrom,
  operatorSchema,
} from "../observations/given-observations.js";
import { Analyzer } from "./analyzer.js";
import { type Bound, boundSchema, checkBound, clamp } from "./bounds.js";
import { checkMembersFor, type ExecutionOptions, executionShape, methodShape, seedSchema } from "./experiment.js";
import { fixedPredictor, offsetPredictor, operatorPredictor, type Predictor } from "./predictor.js";

export interface AssimilateOptions extends ExecutionOptions {
  /** The background, which becomes the analysis. One from `sharedEnsemble` is not copied, and a failure may spoil it. */
  ensemble: Ensemble;
  /** Of the state. Needed for localization. */
  locations?: StateLocations;
  observations: GivenObservations;
  operator?: ObservationOperator;
  /** Each member's prediction of each observation, made at the observation's own time if you wish. Left unchanged. */
  predictions?: Ensemble;
  filter: Filter;
  treatments?: readonly Treatment[];
  /** From the result of the previous analysis, so that treatments go on from what they have learnt. */
  treatmentStates?: readonly SavedState[];
  /** Applied after the filter, and again after any treatment of the analysis. */
  bounds?: readonly Bound[];
  /** Whether a wild member is an error, and members that are zeros or copies are named. Default true. */
  checkMembers?: boolean;
  /** Of the random numbers that treatments draw. Default 1: in a loop of your own, change it each time. */
  seed?: number;
}

export interface AssimilateResult {
  /** Predictions of the observations by the background that the filter saw. */
  readonly priorPredictions: Ensemble;
  /** The same by the finished analysis. Absent with no operator. */
  readonly posteriorPredictions?: Ensemble;
  /** Only where a treatment has the model start from other states than the analysis: those states. */
  readonly forecastStart?: Ensemble;
  /** For each of `bounds`, how many times a value was moved onto it. */
  readonly clamped: readonly number[];
  /** What the treatments have learnt, this analysis included. */
  readonly estimates: Estimates;
  readonly fields: Record<string, Float64Array>;
  /** Reasons to doubt the analysis. Those that build up over cycles need `treatmentStates` to be passed on. */
  readonly warnings: readonly string[];
  /** One for each treatment, to give to the next analysis. */
  readonly treatmentStates: readonly SavedState[];
  /** Only if a member of the background is far out, all zeros or a copy of another. */
  readonly notes?: readonly string[];
}

const assimilateSchema = z.strictObject({
  ensemble: statesSchema(1),
  locations: locationsSchema.optional(),
  observations: z.strictObject(givenObservationsShape),
  operator: operatorSchema.optional(),
  predictions: statesSchema(1).optional(),
  ...methodShape,
  treatmentStates: z.array(z.record(z.string(), float64ArraySchema)).optional(),
  bounds: z.array(boundSchema).default([]),
  checkMembers: z.boolean().default(true),
  seed: seedSchema,
  ...executionShape,
});

type Settings = z.output<typeof assimilateSchema>;

async function predictorFor(ensemble: Ensemble, settings: Settings, context: Context): Promise<Predictor> {
  const { operator, predictions } = settings;
  const count = settings.observations.values.length;
  if (predictions) {
    if (predictions.members !== ensemble.members || predictions.size !== count) {
      const expected = `${ensemble.members} members × ${count} observations`;
      refuseLength(`assimilate.predictions: expected ${expected}, got ${predictions.members} × ${predictions.size}`);
    }
    await checkFinite("assimilate.predictions", predictions, context.backend);
    if (!operator) return fixedPredictor(ensemble, predictions, context);
  } else if (!operator && count > 0) {
    refuse('assimilate: expected an "operator", "predictions", or both');
  }
  // With no observations the operator is never called.
  const present = operatorPredictor(ensemble, operator ?? ((same) => same), count, context);
  return predictions ? offsetPredictor(present, predictions, context) : present;
}

/** One analysis of your own ensemble, in place, with no model. If it fails, an ordinary array is left as it was. */
export async function assimilate(options: AssimilateOptions): Promise<AssimilateResult> {
  const settings = parseOptions("assimilate", assimilateSchema, options);
  const { ensemble: given, locations, backend, signal } = settings;
  const { members, size } = given;
  checkMembersFor(settings, "assimilate.ensemble.members", members);
  const observations = observationSetFrom("assimilate.observations", settings.observations);
  const bounds = settings.bounds.map((bound, index) => checkBound(`assimilate.bounds.${index}`, bound, size));
  throwIfAborted(signal);
  await checkFinite("assimilate.ensemble", given, backend);
  const advice = "If the value is right, set checkMembers to false.";
  const notes = settings.checkMembers
    ? inspectMembers("assimilate.ensemble", given, { name: "the ensemble", size }, advice)
    : [];

  const ensemble = isShared(given) ? given : { members, size, values: given.values.slice() };
  const setup = { ...createContext(backend, settings.seed, 0, signal), members, size, locations, shared: unshared };
  const analyzer = await Analyzer.start(settings.filter, settings.treatments, setup);
  if (settings.treatmentStates) analyzer.restore(settings.treatmentStates);
  const warnedBefore = analyzer.warnings().length;
  const context = createContext(backend, settings.seed, 1, signal);
  const predictor = await predictorFor(ensemble, settings, scopedContext(context, "operator"));
  const task = { timeHours: 0, ensemble, observations, ...predictor };
  const clamped = bounds.map(() => 0);
  const constrain = (): void => {
    for (const [index, bound] of bounds.entries()) clamped[index] += clamp(ensemble, bound);
  };

  await analyzer.treatBackground(task, context);
  const priorPredictions = await predictor.predict();
  await analyzer.analyze(task, priorPredictions, context, { constrain });
  await checkFinite("the analysis", ensemble, backend);
  const posteriorPredictions = settings.operator && (await predictor.predict());
  const forecastStart = analyzer.treatsForecastStart && { members, size, values: ensemble.values.slice() };
  if (forecastStart) await analyzer.treatForecastStart(forecastStart, context);
  const learnt = { estimates: analyzer.estimates(), fields: analyzer.fields(), treatmentStates: analyzer.save() };
  throwIfAborted(signal);
  if (ensemble !== given) given.values.set(ensemble.values);
  const warnings = analyzer.warnings();
  // A loop that never reads them still hears of each as it arises.
  if (warnings.length > warnedBefore) warnings.forEach(warnProcess);
  return {
    priorPredictions,
    posteriorPredictions,
    ...(forecastStart && { forecastStart }),
    clamped,
    ...learnt,
    ...(notes.length > 0 && { notes }),
    warnings,
  };
}
