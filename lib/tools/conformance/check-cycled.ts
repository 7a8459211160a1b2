/** Methods, treatments and diagnostics are checked in the real cycle loop. */

import type { CycleObserver } from "../../core/components/diagnostic.js";
import { stopModels } from "../../core/components/start-model.js";
import { type Ensemble, emptyEnsemble } from "../../core/ensemble.js";
import { refuse, throwIfAborted } from "../../core/errors.js";
import { savable } from "../../core/saving/savable.js";
import { AssimilationRun } from "../../cycling/assimilation-run.js";
import { type Experiment, resolveExperiment } from "../../cycling/experiment.js";
import { RunStatistics } from "../../cycling/run-statistics.js";
import { sourceOf } from "../../cycling/sources/source-of.js";
import { etkf } from "../../methods/filters/square-root.js";
import { lorenz96 } from "../../models/lorenz/lorenz-96.js";
import { direct } from "../../observations/direct.js";
import { type Checks, type Conformance, conformance, unlessSame } from "./findings.js";
import { type Start, Trial } from "./instances.js";

/** Changes to the experiment that a check runs: 6 cycles of a 10-member ETKF on Lorenz-96, observed everywhere. */
export type TrialExperiment = Partial<Experiment>;

export function trialExperiment(given: TrialExperiment): Experiment {
  const { model = lorenz96(), observations = direct(), filter = etkf(), members = 10, cycles = 6 } = given;
  const experiment = { ...given, model, observations, filter, members, cycles };
  return { ...experiment, backend: resolveExperiment(experiment).backend };
}

function startOf(given: Experiment, watcher?: CycleObserver): Start {
  return async ({ seed, done }) => {
    const experiment = resolveExperiment({ ...given, seed: (given.seed ?? 1) + seed });
    const source = sourceOf(experiment);
    const statistics = new RunStatistics(experiment, source);
    const observer = watcher ?? statistics.observer;
    const stop = async () => {
      await source.close?.();
      await stopModels(experiment.started);
    };
    const starting =
      done > 0
        ? AssimilationRun.startAfter(done, experiment, source, observer)
        : AssimilationRun.start(experiment, source, observer);
    const run = await starting.catch((error: unknown) => stop().then(() => Promise.reject(error)));
    return {
      save: () => savable({ run: run.state, statistics }).save(),
      restore: (state) => savable({ run: run.state, statistics }).restore(state),
      stop,
      async step() {
        throwIfAborted(experiment.signal);
        const cycle = await run.step();
        statistics.add(cycle);
        return {
          members: cycle.ensemble.values.slice(),
          control: cycle.control?.state.slice(),
          observations: cycle.observations.values.slice(),
          results: structuredClone(statistics.summary()),
        };
      },
    };
  };
}

const trialOf = (experiment: Experiment) =>
  new Trial(startOf(experiment), (experiment.spinup ?? 0) + (experiment.cycles ?? 0));

/** What treatments and scores still read once the filter has been given it. */
function inputsUnchanged(experiment: Experiment, trial: Trial): Checks[string] {
  return async () => {
    let compare = (): string | undefined => undefined;
    let fault: string | undefined;
    const watcher: CycleObserver = {
      background({ predictions, observations: { values, errorVariances } }) {
        const arrays = [predictions.values, values, errorVariances];
        const before = arrays.map((array) => array.slice());
        compare = () => unlessSame(arrays, before, "the analysis changed the predictions, values or error variances");
      },
      analysis() {
        fault ??= compare();
      },
    };
    await trial.against(startOf(experiment, watcher), "", () => ({}));
    return fault;
  };
}

/** A method is called even when a window holds no observation. */
async function withoutObservations(experiment: Experiment): ReturnType<Checks[string]> {
  const { model, observations } = experiment;
  if (!("observe" in observations)) return { skipped: "it needs a twin experiment" };
  const [{ locations, observedElements }, none] = [observations.observe(model), new Float64Array(0)];
  const observe = () => ({
    operator: ({ members }: Ensemble) => emptyEnsemble(members, 0),
    errorSds: none,
    locations: locations && { ...locations, count: 0, coordinates: none, vertical: locations.vertical && none },
    observedElements: observedElements?.slice(0, 0),
  });
  const start = startOf({
    ...experiment,
    observations: { name: "none", everyHours: observations.everyHours, observe },
  });
  const instance = await start({ seed: 0, done: 0 }).catch((error: Error) => error);
  throwIfAborted(experiment.signal);
  if (instance instanceof Error) return { skipped: `it refuses an empty network: ${instance.message}` };
  return new Trial(async () => instance, experiment.cycles ?? 1).checks.runs();
}

/** For an analysis method, or a filter. */
export async function checkMethod(
  method: Experiment["filter"],
  options: Omit<TrialExperiment, "filter"> = {},
): Promise<Conformance> {
  if ("filter" in options || !method) refuse("checkMethod: the method is its first argument, and not an option");
  const experiment = trialExperiment({ ...options, filter: method });
  const trial = trialOf(experiment);
  return conformance(method.name, {
    ...trial.checks,
    "inputs unchanged": inputsUnchanged(experiment, trial),
    "no observations": () => withoutObservations(experiment),
  });
}

/** The treatment follows any in `options`. */
export async function checkTreatment(
  treatment: NonNullable<Experiment["treatments"]>[number],
  options: TrialExperiment = {},
): Promise<Conformance> {
  const without = trialExperiment(options);
  const experiment = trialExperiment({ ...without, treatments: [...(options.treatments ?? []), treatment] });
  const trial = trialOf(experiment);
  return conformance(treatment.name, {
    ...trial.checks,
    "inputs unchanged": async () =>
      (await inputsUnchanged(experiment, trial)()) ??
      trial.against(startOf(without), "without the treatment", ({ observations }) => ({ observations })),
    async "free forecasts"() {
      let calls = 0;
      const watcher: CycleObserver = {
        async analysis({ correctForecast, ensemble, ...view }) {
          if (correctForecast) calls++;
          await correctForecast?.({ ...view, ensemble: { ...ensemble, values: ensemble.values.slice() } });
        },
      };
      const start = startOf(experiment, watcher);
      const fault = await trial.against(start, "after a free forecast", ({ members }) => ({ members }));
      return calls > 0 ? fault : { skipped: 'it has no "afterFreeForecast"' };
    },
  });
}

/** For a diagnostic of your own, or the name of a built-in one. */
export async function checkDiagnostic(
  diagnostic: NonNullable<Experiment["diagnostics"]>[number],
  options: TrialExperiment = {},
): Promise<Conformance> {
  const without = trialExperiment(options);
  const trial = trialOf(trialExperiment({ ...without, diagnostics: [...(options.diagnostics ?? []), diagnostic] }));
  const name = typeof diagnostic === "string" ? diagnostic : "name" in diagnostic ? diagnostic.name : diagnostic.type;
  return conformance(name, {
    ...trial.checks,
    "inputs unchanged": () =>
      trial.against(startOf(without), "without the diagnostic", ({ results, ...rest }) => ({
        ...rest,
        scores: { ...(results as object), diagnostics: undefined },
      })),
  });
}
