/** A separate assimilation with an experiment's model, network and filter, for a treatment to train on. */

import { BlowUpError } from "../core/blow-up.js";
import type { CycleObserver } from "../core/components/diagnostic.js";
import { stopModels } from "../core/components/start-model.js";
import type { BeforeForecastStep, Rehearsal, Treatment } from "../core/components/treatment.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { meanOf } from "../core/moments.js";
import { InnovationSize } from "../diagnostics/divergence.js";
import { defineTreatment } from "../treatments/define-treatment.js";
import type { ResolvedExperiment } from "./experiment.js";
import { type InitialEnsemble, isNearTruth } from "./initial-ensemble.js";
import type { ObservationSource } from "./sources/source.js";
import { sourceOf } from "./sources/source-of.js";
import { type Stepper, stepsOf } from "./steps.js";

const ADVICE = "Its model is uncorrected, so give it treatments of its own, with more inflation";
const OWN_FILTER_ADVICE = "Give its filter more members, a longer spin-up, or another localization or inflation";

/** A twin experiment gets another truth. A record has only one, so training must end before scoring starts. */
function apartFrom(experiment: ResolvedExperiment, cycles: number): Partial<ResolvedExperiment> {
  const { model, truth = model, observations, initialEnsemble, spinup } = experiment;
  if (!("observe" in observations)) {
    if (cycles <= spinup) return {};
    refuse(
      `the training run takes ${cycles} cycles of the recorded observations, but scoring starts after ${spinup}: ` +
        "lengthen the spin-up, or use ensda train on another period",
    );
  }
  if (!truth.climate)
    refuse(`the training run needs a truth of its own, and ${truth.name} has no "climate" to draw one from`);
  // Given members were chosen to suit the scored truth.
  const isDrawnAfresh = model.climate && initialEnsemble && !isNearTruth(initialEnsemble);
  return { initialTruth: undefined, initialEnsemble: isDrawnAfresh ? undefined : initialEnsemble };
}

/** Members given for another ensemble size: a record has nothing else to start from, so their first ones serve. */
function resized({ initialEnsemble: given, model }: ResolvedExperiment, members: number): InitialEnsemble | undefined {
  if (!(given && "values" in given) || given.members === members) return given;
  if (given.members > members) return { ...given, members, values: given.values.subarray(0, members * given.size) };
  if (model.climate) return undefined;
  refuse(
    `the training run needs ${members} members, but ${given.members} are given and ${model.name} has no "climate" for more`,
  );
}

/** Before the first forecast, moves the members to the truth and shrinks their perturbations. */
function startNearTruth(source: ObservationSource, fraction: number): Treatment {
  const beforeForecast = async (step: BeforeForecastStep): Promise<void> => {
    const truth = step.cycle === 1 ? await source.initialTruth?.(step) : undefined;
    if (!truth) return;
    const { size, values } = step.ensemble;
    const mean = await meanOf(step.ensemble, step);
    for (let index = 0; index < values.length; index++) {
      values[index] = truth[index % size] + fraction * (values[index] - mean[index % size]);
    }
  };
  return defineTreatment({ name: "start near the truth", start: () => ({ beforeForecast }) });
}

type StartRun = (run: ResolvedExperiment, source: ObservationSource, observer?: CycleObserver) => Promise<Stepper>;

/** Yields each cycle's ensemble after the spin-up. It fails at the end if they had stopped following the observations. */
export async function* rehearse(
  experiment: ResolvedExperiment,
  rehearsal: Rehearsal,
  startRun: StartRun,
): AsyncGenerator<Ensemble> {
  const { seed, spinup, cycles, filter = experiment.filter, members = experiment.members, nearTruth } = rehearsal;
  const treatments = rehearsal.treatments(experiment.treatments);
  const apart = { ...experiment, ...apartFrom(experiment, spinup + cycles), started: new Set<never>() };
  const initialEnsemble = resized(apart, members);
  const run = { ...apart, seed, spinup, cycles, filter, members, initialEnsemble, treatments, sharedWork: undefined };
  const source = sourceOf(run);
  // Where the experiment says how to start, its members need not be as far apart as the climate's.
  if (nearTruth !== undefined && !initialEnsemble) run.treatments = [startNearTruth(source, nearTruth), ...treatments];
  const background = rehearsal.shows === "background" ? sharedEnsemble(members, run.model.size) : undefined;
  const observer: CycleObserver | undefined = background && {
    background: ({ ensemble }) => background.values.set(ensemble.values),
  };
  const advice = rehearsal.filter ? OWN_FILTER_ADVICE : ADVICE;
  const innovations = new InnovationSize();
  try {
    const steps = stepsOf(await startRun(run, source, observer), source, run.signal);
    for await (const { cycle, scored, ensemble, observations, prior } of steps) {
      if (!scored) continue;
      if (observations.values.length === 0 && !rehearsal.filter)
        refuse(`the training run has no observations in cycle ${cycle}, so it has no increment there`);
      innovations.add(observations, prior);
      yield background ?? ensemble;
    }
  } catch (error) {
    if (!(error instanceof BlowUpError)) throw error;
    throw new BlowUpError({ cycle: 0, stage: "preparation" }, `in the training run, ${error.message}. ${advice}`);
  } finally {
    await stopModels(run.started);
  }
  if (innovations.isSurprising)
    refuse(`the training run lost track: innovations are over three times their expected size. ${advice}`);
}
