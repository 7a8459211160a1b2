/** Whether each bias method finds an error that was put into the truth on purpose. */

import type { ComponentConfig } from "../../../config/component.js";
import { buildExperiment } from "../../../config/config.js";
import { addMultiple } from "../../../core/arithmetic.js";
import { type Model, normOf } from "../../../core/components/model.js";
import { type Context, createContext, scopedContext } from "../../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../../core/ensemble.js";
import type { Experiment } from "../../../cycling/experiment.js";
import { runExperiment } from "../../../cycling/run-experiment.js";
import { FreeRun, forecastFrom } from "../../../models/free-run.js";
import { subtractError } from "../../../treatments/low-dimensional/correction.js";
import { removeMean } from "../../../treatments/low-dimensional/fit.js";
import { trainCorrection } from "../../train.js";
import type { Entry, EntryContext, Row } from "../entry.js";
import { bounded } from "../rows.js";
import { OUR_EXPECTATION } from "../source.js";
import { INTERVAL_HOURS, PARTS, type Part, RECOVERY_CASES, type RecoveryCase } from "./bias-recovery-cases.js";

const LEAST_CORRELATION = 0.9;
/** The attractor's displacement, as a multiple of one forecast's steady error. */
const DISPLACEMENT_FACTOR = 4;
const TEST_FORECASTS = 200;
/** Five intervals, so that the forecasts cover every time of day. */
const TEST_SPACING_HOURS = 5 * INTERVAL_HOURS;

/** One truth with one seed, and forecasts from states of it that no method has seen. */
interface Trial {
  readonly model: Model;
  readonly forecasts: Ensemble;
  readonly errors: Ensemble;
  readonly context: Context;
  experimentWith(treatment: ComponentConfig): Promise<Experiment>;
}

function correlation(found: Float64Array, injected: Float64Array, model: Model): number {
  const { weights } = normOf(model);
  const product = (first: Float64Array, second: Float64Array) =>
    first.reduce((sum, value, index) => sum + weights[index % model.size] * value * second[index], 0);
  return product(found, injected) / Math.sqrt(product(found, found) * product(injected, injected));
}

async function trialOf({ config, truths }: RecoveryCase, part: Part, context: Context, seed: number): Promise<Trial> {
  const experimentWith = async (...listed: ComponentConfig[]) => {
    const treatments = [...listed, ...(config.treatments ?? [])];
    const built = await buildExperiment({ ...config, truth: truths[part], treatments, seed });
    return { ...built, backend: context.backend, signal: context.signal };
  };
  const { model, truth = model } = await experimentWith();
  await using nature = await FreeRun.spunUp(truth, scopedContext(context, "test truth"));
  const [forecasts, errors] = [0, 1].map(() => emptyEnsemble(TEST_FORECASTS, model.size));
  for (let sample = 0; sample < TEST_FORECASTS; sample++) {
    const period = { startHours: sample * TEST_SPACING_HOURS, hours: INTERVAL_HOURS };
    const forecast = await forecastFrom(model, nature.state, period, context);
    memberOf(forecasts, sample).set(forecast);
    addMultiple(forecast, -1, await forecastFrom(truth, nature.state, period, context));
    memberOf(errors, sample).set(forecast);
    await nature.advance(TEST_SPACING_HOURS);
  }
  return { model, forecasts, errors, context, experimentWith };
}

const copyOf = (samples: Ensemble): Ensemble => ({ ...samples, values: samples.values.slice() });

/** The bias summed over the scored cycles. A run that blew up has none, and so no correlation. */
async function summedBias(experiment: Experiment): Promise<Float64Array> {
  const sum = new Float64Array(experiment.model.size);
  const { status } = await runExperiment({
    ...experiment,
    onCycle: (cycle) => (cycle.scored ? addMultiple(sum, 1, cycle.fields().bias) : undefined),
  });
  return status === "blew-up" ? sum.fill(Number.NaN) : sum;
}

async function onlineRecovery(trial: Trial, treatment: ComponentConfig): Promise<number> {
  const found = await summedBias(await trial.experimentWith(treatment));
  return correlation(found, removeMean(copyOf(trial.errors)), trial.model);
}

/** The truth is the model itself, seen from a constant offset. */
async function displacementRecovery(trial: Trial): Promise<number> {
  const { model } = trial;
  const offset = removeMean(copyOf(trial.errors)).map((value) => DISPLACEMENT_FACTOR * value);
  const forecast: Model["forecast"] = async (ensemble, context) => {
    addMultiple(ensemble.values, 1, offset);
    await model.forecast(ensemble, context);
    addMultiple(ensemble.values, -1, offset);
  };
  const experiment = await trial.experimentWith({ type: "augmented-bias", form: "observation" });
  const found = await summedBias({ ...experiment, truth: { ...model, forecast, start: undefined } });
  return correlation(found, offset, model);
}

/** A steady error is compared with the mean, and the others by their departures from it. */
async function trainedRecovery(trial: Trial, part: Part, options: object): Promise<number> {
  const { model, forecasts, context } = trial;
  const correction = await trainCorrection(
    await trial.experimentWith({ type: "low-dimensional-correction", ...options }),
  );
  const [found, injected] = [copyOf(forecasts), copyOf(trial.errors)];
  const injectedMean = removeMean(injected);
  if (part === "steady") return correlation(correction.mean, injectedMean, model);
  for (let sample = 0; sample < found.members; sample++) {
    const forecast = singleMember(memberOf(found, sample));
    const timeHours = sample * TEST_SPACING_HOURS + INTERVAL_HOURS;
    forecast.values.set(await subtractError(correction, forecast, { timeHours }, context));
  }
  removeMean(found);
  return correlation(found.values, injected.values, model);
}

function methodsFor(recovery: RecoveryCase, part: Part): Record<string, (trial: Trial) => Promise<number>> {
  const { alpha, stateModes, trainingCount: count, incrementParts } = recovery;
  const modes = {
    steady: { diurnalModes: 0, stateModes: 0 },
    diurnal: { stateModes: 0 },
    "state-dependent": { diurnalModes: 0, stateModes },
  };
  const trainedOn = (type: string) => (trial: Trial) =>
    trainedRecovery(trial, part, { ...modes[part], training: { type, count } });
  const trained = {
    "Trained on states": trainedOn("nature-run"),
    ...(incrementParts.includes(part) && { "Trained on increments": trainedOn("analysis-increments") }),
  };
  if (part !== "steady") return trained;
  return {
    "Dee & da Silva": (trial) => onlineRecovery(trial, { type: "dee-da-silva", alpha }),
    Simplified: (trial) => onlineRecovery(trial, { type: "dee-da-silva", alpha, simplified: true }),
    "Augmented, forecast": (trial) => onlineRecovery(trial, { type: "augmented-bias" }),
    "Augmented, observation": (trial) => displacementRecovery(trial),
    ...trained,
  };
}

async function rowsFor(recovery: RecoveryCase, part: Part, { seeds, backend, signal }: EntryContext): Promise<Row[]> {
  const trials: Trial[] = [];
  for (const seed of seeds) trials.push(await trialOf(recovery, part, createContext(backend, seed, 0, signal), seed));
  const rows: Row[] = [];
  for (const [method, recover] of Object.entries(methodsFor(recovery, part))) {
    const samples: number[] = [];
    for (const trial of trials) samples.push(await recover(trial));
    rows.push(bounded(`${method}: ${part} error`, samples, "above", LEAST_CORRELATION));
  }
  return rows;
}

function entryOf(recovery: RecoveryCase): Entry {
  const { name, label, setup, costSeconds } = recovery;
  return {
    name: `bias-recovery-${name}`,
    title: `Recovery of an injected error in ${label}`,
    setup: `Pattern correlations in the model's norm, with the errors of ${TEST_FORECASTS} forecasts of ${INTERVAL_HOURS} h that no method has seen. ${setup}`,
    source: OUR_EXPECTATION,
    seeds: { full: 3, quick: 3 },
    costSeconds,
    async run(context) {
      const rows: Row[] = [];
      for (const part of PARTS) rows.push(...(await rowsFor(recovery, part, context)));
      return { rows };
    },
  };
}

export const BIAS_RECOVERY_ENTRIES: readonly Entry[] = RECOVERY_CASES.map(entryOf);
