/** Ensembles of data assimilations, after Cardinali et al. */

import { configurable } from "../../core/components/configurable.js";
import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { ObservationSet } from "../../core/components/observations.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import { momentsOf } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import { scaledRoot } from "../../covariance/roots.js";
import { predict } from "../../observations/predict.js";
import { defineMethod, methodOf } from "../define-method.js";
import { allNeeds } from "../start-method.js";
import { lastAnalysis } from "../variational/last-analysis.js";
import { Workspace } from "../variational/workspace.js";
import { addBackgroundNoise } from "./background-noise.js";
import { type Batch, controlOf, copyOf, gather, membersOf, resetToControl, scatter } from "./batch.js";
import { dailyVariances } from "./daily-variances.js";
import { type InnovationSample, NoiseFactor } from "./noise-factor.js";
import { perturbObservations } from "./observation-noise.js";
import { type EnsembleOfAnalysesOptions, ensembleOfAnalysesSchema, NAME, type Settings } from "./options.js";
import { checkTypeNames } from "./type-names.js";

/** Table 1: every configuration but XB is inflated. */
const SD_FACTOR_WITHOUT_NOISE = 1.4;

function observationsOf(input: MethodInput): ObservationSet {
  const types = input.observationTypes ?? refuse(`${NAME} needs the type of each observation`);
  return { values: input.values, errorVariances: input.errorVariances, locations: input.observationLocations, types };
}

/** To be called while the input still holds the forecasts. */
async function innovationSample(input: MethodInput, context: Context): Promise<InnovationSample> {
  const { operator, control, controlOffsets, values } = input;
  if (values.length === 0) return { ...observationsOf(input), predictions: values, ensembleVariances: values };
  if (!operator || !control) refuse(`${NAME} needs a control and an observation operator`);
  const atEnd = (await predict(operator, control, values.length, context)).values;
  return {
    ...observationsOf(input),
    predictions: controlOffsets ? atEnd.map((value, index) => value + controlOffsets.values[index]) : atEnd,
    ensembleVariances: (await momentsOf(input.predictions, context.backend)).variance,
  };
}

async function startEda(settings: Settings, setup: FilterSetup): Promise<MethodInstance> {
  const { analysis, backgrounds, backgroundNoise, observationCorrelations, ensembleVariances } = settings;
  const { sdFactor = backgroundNoise ? 1 : SD_FACTOR_WITHOUT_NOISE } = settings;
  const solver = await analysis.startSolver(setup);
  const correlatedTypes = observationCorrelations.flatMap(({ types = [] }) => types);
  checkTypeNames("observationCorrelations", correlatedTypes, setup);
  const last = lastAnalysis(NAME, solver, analysis.varianceSamples);
  const staticRoot = scaledRoot(solver.root, sdFactor);
  const isTuned = backgroundNoise && backgroundNoise.factor === undefined;
  const tuned = isTuned ? new NoiseFactor(backgroundNoise, setup) : undefined;
  const dailyRootOf = ensembleVariances && dailyVariances(solver.root, { ...ensembleVariances, sdFactor }, setup);
  const workspace = new Workspace();
  let estimates: Estimates = {};

  /** A batch has one B, so a control with variances of its own is analysed after the members. */
  async function solve(batch: Batch, root: CovarianceRoot, input: MethodInput, context: Context): Promise<void> {
    if (ensembleVariances?.usedBy !== "control") return solver.solve({ ...batch, root }, input, context);
    await solver.solve({ ...membersOf(batch), root: staticRoot }, input, context);
    await solver.solve({ ...controlOf(batch), root }, input, context);
  }

  async function analyze(input: MethodInput, context: Context): Promise<void> {
    const batch = gather(input, workspace);
    const members = membersOf(batch);
    const sample = tuned && (await innovationSample(input, context));
    const factor = tuned ? { factors: tuned.field() } : backgroundNoise?.factor;
    const noise = factor && { root: scaledRoot(solver.root, factor), model: setup.model, workspace };
    if (noise) await addBackgroundNoise(members, noise, input, context);
    const daily = await dailyRootOf?.(members.windowStarts ?? members.states, context);
    estimates = { ...daily?.estimates, ...(tuned && { noiseFactor: tuned.table() }) };
    if (backgrounds === "control") resetToControl(batch);
    await perturbObservations(observationsOf(input), observationCorrelations, members.values, context);

    const root = daily?.root ?? staticRoot;
    const about = copyOf({ ...controlOf(batch), root }, workspace);
    await solve(batch, root, input, context);
    scatter(batch, input);
    // Only now: noise that depended on today's observations would be correlated with their errors.
    if (sample) tuned.learn(sample);
    await last.note(about, input, context);
  }

  return {
    ...last.abilities,
    analyze,
    estimates: () => ({ ...solver.estimates(), ...estimates }),
    save: () => tuned?.save() ?? {},
    restore(state) {
      if (tuned) tuned.restore(state);
      else if (Object.keys(state).length > 0) refuse(`${NAME} tunes no factor, but was given the state of one`);
    },
  };
}

/**
 * Independent variational analyses of perturbed observations, beside an unperturbed control. With a model that has
 * stochastic physics this is the paper's ST, and with `backgroundNoise` its XB.
 */
export function ensembleOfAnalyses(options: EnsembleOfAnalysesOptions): Filter {
  const settings = parseOptions("ensembleOfAnalyses", ensembleOfAnalysesSchema, options);
  const { analysis, backgrounds, backgroundNoise } = settings;
  if (backgrounds === "control" && backgroundNoise) {
    refuse(
      `${NAME}.backgroundNoise: "backgrounds: control" gives every member the same background, so it takes no noise`,
    );
  }
  const needs = allNeeds({ control: true, cycles: true }, methodOf(analysis).needs);
  return defineMethod({ name: NAME, needs, start: (setup) => startEda(settings, setup) });
}
configurable(ensembleOfAnalyses, "filter", "eda", ensembleOfAnalysesSchema);
