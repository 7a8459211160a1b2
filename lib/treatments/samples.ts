import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import type { TreatmentSetup } from "../core/components/treatment.js";
import { scopedContext } from "../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble, storeMember } from "../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../core/errors.js";
import { float64ArraySchema, objectWith, parseOptions } from "../core/options.js";
import { FreeRun, forecastFrom } from "../models/free-run.js";
import { truthPairs } from "../models/truth-pairs.js";

/** Makes the bank of states that additive inflation draws from, once a run. */
export interface SampleSource {
  collect(setup: TreatmentSetup): Ensemble | Promise<Ensemble>;
}

export interface SampleOptions {
  /** Default 400, or twice the members if that is more. */
  count?: number;
  /** The length of each forecast or difference. Default: the time between analyses. */
  hours?: number;
}

export const sampleSchema = z.strictObject({
  count: z.int().min(2).max(100_000).optional(),
  hours: z.number().positive().optional(),
});

const TRUTH_MODEL = "a truth model; with real observations, take samples of model differences, or from a file";

function samplePlan(owner: string, { hours, count }: SampleOptions, { model, intervalHours, members }: TreatmentSetup) {
  return {
    model: model ?? refuse(`${owner} needs a forecast model; a single analysis takes your own samples`),
    hours: hours ?? intervalHours ?? refuse(`${owner} needs "hours" when the analyses are not evenly spaced`),
    count: count ?? Math.max(400, 2 * members),
  };
}

/** Samples depend only on the models and the plan, so the runs of a sweep make them once. */
function sharedSource(
  owner: string,
  settings: SampleOptions,
  make: (plan: ReturnType<typeof samplePlan>, setup: TreatmentSetup) => AsyncIterable<Float64Array>,
): SampleSource {
  return {
    async collect(setup) {
      const plan = samplePlan(owner, settings, setup);
      const { model, hours, count } = plan;
      const size = setup.heldElements?.length ?? model.size;
      const compute = async () => {
        const samples = sharedEnsemble(count, size);
        let sample = 0;
        for await (const state of make(plan, setup)) storeMember(samples, sample++, state, setup.heldElements);
        return { values: samples.values };
      };
      const { values } = await setup.shared({ owner, hours, count }, compute);
      return { members: count, size, values };
    },
  };
}

/**
 * True model error: forecasts from the truth at the model's resolution, minus the truth that follows.
 * The truth is a nature run of its own, not the one that is scored.
 */
export function truncationError(options: SampleOptions = {}): SampleSource {
  const settings = parseOptions("truncationError", sampleSchema, options);
  return sharedSource("truncationError", settings, async function* ({ model, hours, count }, setup) {
    const truthModel = setup.truthModel ?? refuse(`truncationError needs ${TRUTH_MODEL}`);
    let sample = 0;
    for await (const { startHours, before, after } of truthPairs(truthModel, { model, hours, count }, setup)) {
      const context = scopedContext(setup, `training forecast ${sample++}`);
      const forecast = await forecastFrom(model, before, { startHours, hours }, context);
      yield forecast.map((value, index) => value - after[index]);
    }
  });
}
configurable(truncationError, "model-error samples", "truncation-error", sampleSchema);

/** Changes over one interval in a free run of the forecast model. They need no knowledge of the truth. */
export function modelDifferences(options: SampleOptions = {}): SampleSource {
  const settings = parseOptions("modelDifferences", sampleSchema, options);
  return sharedSource("modelDifferences", settings, async function* (plan, setup) {
    await using run = await FreeRun.spunUp(plan.model, scopedContext(setup, "training run"));
    for (let sample = 0; sample < plan.count; sample++) {
      const earlier = run.state.slice();
      await run.advance(plan.hours);
      yield run.state.map((value, index) => value - earlier[index]);
    }
  });
}
configurable(modelDifferences, "model-error samples", "model-differences", sampleSchema);

/**
 * Changes over one interval in the truth, as states of the model: what Li (2007) takes from other years of a reanalysis.
 * The truth is a nature run of its own, not the one that is scored.
 */
export function truthDifferences(options: SampleOptions = {}): SampleSource {
  const settings = parseOptions("truthDifferences", sampleSchema, options);
  return sharedSource("truthDifferences", settings, async function* (plan, setup) {
    const truthModel = setup.truthModel ?? refuse(`truthDifferences needs ${TRUTH_MODEL}`);
    for await (const { before, after } of truthPairs(truthModel, plan, setup)) {
      yield after.map((value, index) => value - before[index]);
    }
  });
}
configurable(truthDifferences, "model-error samples", "truth-differences", sampleSchema);

/** The user's own states, copied at once so that later changes to them do not reach a run. */
export function givenSamples(given: readonly unknown[], owner = "additive"): SampleSource {
  const states = parseOptions(`${owner}.samples`, z.array(float64ArraySchema).min(2), given);
  const samples = sharedEnsemble(states.length, states[0].length);
  for (const [index, state] of states.entries()) {
    if (state.length !== samples.size) {
      refuseLength(`${owner}.samples.${index} has ${state.length} values, but the first has ${samples.size}`);
    }
    if (!state.every(Number.isFinite)) {
      throw new EnsdaError("ENSDA_NOT_FINITE", `${owner}.samples.${index} holds NaN or an infinity`);
    }
    memberOf(samples, index).set(state);
  }
  return { collect: () => samples };
}

export const samplesSchema = (owner: string, example: string) =>
  z.preprocess(
    (samples) => (Array.isArray(samples) ? givenSamples(samples, owner) : samples),
    objectWith<SampleSource>(`a list of Float64Arrays or a source such as ${example}`, "collect"),
  );

/** Enough states for each member to get another. */
export async function collectSamples(owner: string, source: SampleSource, setup: TreatmentSetup): Promise<Ensemble> {
  const { members, size } = setup;
  const samples = await source.collect(setup);
  if (samples.size !== size) refuseLength(`${owner}: a sample has ${samples.size} values, but a state has ${size}`);
  if (samples.members >= members) return samples;
  refuse(`${owner}: ${members} members need as many different samples, but there are ${samples.members}`);
}
