import type { CycleObserver } from "../core/components/diagnostic.js";
import { stopModels } from "../core/components/start-model.js";
import { checkEnsembleFits } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { AssimilationRun } from "./assimilation-run.js";
import type { Cycle } from "./cycle.js";
import { type Experiment, type ResolvedExperiment, resolveExperiment } from "./experiment.js";
import type { ObservationSource } from "./sources/source.js";
import { sourceOf } from "./sources/source-of.js";
import { stepsOf } from "./steps.js";

/** Runs an experiment one cycle at a time, spin-up included. A blow-up throws ENSDA_BLEW_UP. */
export async function* cycles(experiment: Experiment): AsyncGenerator<Cycle, void, undefined> {
  const resolved = resolveExperiment(experiment);
  if (resolved.diagnostics?.length) {
    refuse("experiment.diagnostics: cycles() keeps no time means. Use runExperiment, with onCycle to see each cycle");
  }
  checkEnsembleFits(resolved.members, resolved.model.size);
  const source = sourceOf(resolved);
  yield* cyclesFrom(resolved, source);
  await source.ledger?.writeTable();
}

export async function* cyclesFrom(
  resolved: ResolvedExperiment,
  source: ObservationSource,
  observer?: CycleObserver,
): AsyncGenerator<Cycle, void, undefined> {
  try {
    yield* stepsOf(await AssimilationRun.start(resolved, source, observer), source, resolved.signal);
  } finally {
    await stopModels(resolved.started);
  }
}
