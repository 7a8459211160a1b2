/** Where a correction's samples of forecast error come from. None sees the truth of the run that is scored. */

import { createHash } from "node:crypto";
import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import type { TruthPair } from "../../core/components/archive.js";
import { componentOption, configurable } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import type { AnalysisStep, Treatment, TreatmentSetup } from "../../core/components/treatment.js";
import { scopedContext } from "../../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import { refuse, refuseLength } from "../../core/errors.js";
import { meanOf } from "../../core/moments.js";
import { finiteArraySchema, parseOptions } from "../../core/options.js";
import type { ConfigPart } from "../../core/shared-work.js";
import { forecastFrom } from "../../models/free-run.js";
import { truthPairs } from "../../models/truth-pairs.js";
import { defineTreatment, treatmentSchema } from "../define-treatment.js";
import { timeOfDay } from "./correction.js";
import { composites, type ErrorSamples } from "./fit.js";

export const NAME = "low-dimensional-correction";

export interface TrainingSetup extends TreatmentSetup {
  readonly model: Model;
  readonly intervalHours: number;
}

/** Made by `natureRun`, `referenceStates` or `analysisIncrements`. */
export interface TrainingSource {
  /** How many errors it gives. */
  readonly count: number;
  /** What sets it apart, for the runs of a sweep that share a training. */
  readonly key: unknown;
  readonly dependsOn: readonly ConfigPart[];
  /** The forecasts' length, where the source fixes it. */
  readonly intervalHours?: number;
  /** The time at which the first forecast starts, unless it is a multiple of any interval. */
  readonly startHours?: number;
  /** `timesOfDay` is how many the fit will tell apart: 1 if it has no diurnal modes. */
  collect(setup: TrainingSetup, timesOfDay: number): Promise<ErrorSamples>;
}

const countSchema = z.int().min(2).max(1e6).default(400);

function emptySamples(count: number, size: number, firstHours: number): ErrorSamples {
  return { forecasts: sharedEnsemble(count, size), errors: sharedEnsemble(count, size), firstHours };
}

function setSample(samples: ErrorSamples, sample: number, forecast: Float64Array, reference: Float64Array): void {
  memberOf(samples.forecasts, sample).set(forecast);
  memberOf(samples.errors, sample).set(forecast);
  addMultiple(memberOf(samples.errors, sample), -1, reference);
}

/** Forecasts across each of `count` pairs, whose times of day follow on from `startHours`. */
async function errorsAgainst(
  pairs: AsyncIterable<TruthPair> | Iterable<TruthPair>,
  { count, startHours }: { count: number; startHours: number },
  setup: TrainingSetup,
): Promise<ErrorSamples> {
  const { model, intervalHours: hours } = setup;
  const samples = emptySamples(count, model.size, startHours + hours);
  let sample = 0;
  for await (const pair of pairs) {
    const context = scopedContext(setup, `training forecast ${sample}`);
    const forecast = await forecastFrom(model, pair.before, { startHours: pair.startHours, hours }, context);
    setSample(samples, sample++, forecast, pair.after);
  }
  return samples;
}

export interface NatureRunOptions {
  /** Forecasts to train on. Default 400. */
  count?: number;
}

const natureRunSchema = z.strictObject({ count: countSchema });

/** Reference states from a run of the truth's model, with a start of its own, or from a reanalysis's training periods. */
export function natureRun(options: NatureRunOptions = {}): TrainingSource {
  const { count } = parseOptions("natureRun", natureRunSchema, options);
  return {
    count,
    key: ["nature run", count],
    dependsOn: ["model", "truth"],
    async collect(setup) {
      const truthModel =
        setup.truthModel ??
        refuse(`${NAME}: there is no truth's model to run: train on reference states or analysis increments`);
      const pairs = truthPairs(truthModel, { model: setup.model, hours: setup.intervalHours, count }, setup);
      return errorsAgainst(pairs, { count, startHours: 0 }, setup);
    },
  };
}
configurable(natureRun, "training source", "nature-run", natureRunSchema);

export interface ReferenceStatesOptions {
  /** Three or more states of the model in order of time, such as reanalyses. They are copied. */
  states: readonly Float64Array[];
  /** The time from one to the next. */
  intervalHours: number;
  /** The time of the first on the run's clock, of which only the hour of the day counts. Default 0. */
  startHours?: number;
}

const referenceStatesSchema = z.strictObject({
  states: z.array(finiteArraySchema).min(3),
  intervalHours: z.number().positive(),
  startHours: z.number().default(0),
});

/** Your own reference states, from a period apart from the one that is scored. */
export function referenceStates(options: ReferenceStatesOptions): TrainingSource {
  const { intervalHours, startHours, ...given } = parseOptions("referenceStates", referenceStatesSchema, options);
  const states = given.states.map((state) => state.slice());
  const count = states.length - 1;
  const digest = states.reduce((hash, state) => hash.update(state), createHash("sha256")).digest("hex");
  return {
    count,
    key: ["reference states", digest, startHours],
    dependsOn: ["model"],
    intervalHours,
    startHours,
    async collect(setup) {
      const { name, size } = setup.model;
      const odd = states.findIndex((state) => state.length !== size);
      if (odd >= 0) {
        refuseLength(`referenceStates.states.${odd} has ${states[odd].length} values, but ${name} has ${size}`);
      }
      const pairs = states.slice(1).map((after, index) => {
        return { startHours: startHours + index * setup.intervalHours, before: states[index], after };
      });
      return errorsAgainst(pairs, { count, startHours }, setup);
    },
  };
}

export interface AnalysisIncrementsOptions {
  /** Analyses to train on. Default 400. */
  count?: number;
  /** Cycles run first and not used. Default 100. */
  spinup?: number;
  /** Increments understate and delay a bias, so each pass takes out the last one's mean and daily cycle. Default 3. */
  passes?: number;
  /** Those of the training run, whose model is uncorrected. Default: the experiment's others. */
  treatments?: readonly Treatment[];
}

const analysisIncrementsSchema = z.strictObject({
  count: countSchema,
  spinup: z.int().min(0).max(1e6).default(100),
  passes: z.int().min(1).max(100).default(3),
  treatments: z.array(componentOption("treatment", treatmentSchema)).optional(),
});

/** Keeps the latest mean forecast as the model made it, and then takes the time of day's bias from every member. */
function forecastRecorder(biases: Ensemble, intervalHours: number): Treatment & { readonly forecast: Float64Array } {
  const forecast = new Float64Array(biases.size);
  async function afterForecast(step: AnalysisStep): Promise<void> {
    const { ensemble, timeHours } = step;
    const bias = memberOf(biases, timeOfDay(timeHours, intervalHours) % biases.members);
    forecast.set(await meanOf(ensemble, step));
    addMultiple(ensemble.values, -1, bias);
  }
  return { ...defineTreatment({ name: "forecast recorder", start: () => ({ afterForecast }) }), forecast };
}

/** Takes the analyses of a separate assimilation as the reference: an error is the mean forecast minus the mean analysis. */
export function analysisIncrements(options: AnalysisIncrementsOptions = {}): TrainingSource {
  const { count, spinup, passes, treatments } = parseOptions("analysisIncrements", analysisIncrementsSchema, options);
  const isUncorrected = ({ name }: Treatment) => name !== NAME;
  if (treatments && !treatments.every(isUncorrected))
    refuse(`${NAME}: the training run cannot itself have a trained correction`);
  return {
    count,
    key: ["analysis increments", count, spinup, passes],
    dependsOn: ["model", "truth", "observations", "filter", "treatments", "members", "initialEnsemble"],
    async collect(setup, timesOfDay) {
      const { intervalHours } = setup;
      const rehearse = setup.rehearse ?? refuse(`${NAME}: analysis increments need a cycled experiment`);
      const samples = emptySamples(count, setup.size, (spinup + 1) * intervalHours);
      const times = Array.from({ length: count }, (_, sample) => (spinup + 1 + sample) % timesOfDay);
      const rehearsal = { seed: setup.random("training seed").integer(2 ** 31), spinup, cycles: count };
      for (let pass = 0; pass < passes; pass++) {
        const recorder = forecastRecorder(composites(samples.errors, times, timesOfDay), intervalHours);
        const analyses = rehearse({
          ...rehearsal,
          treatments: (ofExperiment) => [recorder, ...(treatments ?? ofExperiment.filter(isUncorrected))],
        });
        let sample = 0;
        for await (const analysis of analyses) {
          setSample(samples, sample++, recorder.forecast, await meanOf(analysis, setup));
        }
      }
      return samples;
    },
  };
}
configurable(analysisIncrements, "training source", "analysis-increments", analysisIncrementsSchema);
