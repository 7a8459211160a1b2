import { setImmediate as nextTurn } from "node:timers/promises";
import type { CycleObserver } from "../core/components/diagnostic.js";
import { stopModels } from "../core/components/start-model.js";
import { checkEnsembleFits } from "../core/ensemble.js";
import { refuse, throwIfAborted } from "../core/errors.js";
import { AssimilationRun, type Cycle } from "./assimilation-run.js";
import { type Experiment, type ResolvedExperiment, resolveExperiment } from "./experiment.js";
import { NatureRun } from "./sources/nature-run.js";
import { Replay } from "./sources/replay.js";
import type { ObservationSource } from "./sources/source.js";

/** Small kernels run inline, so a run of them would otherwise never let timers and signals through. */
const LONGEST_TURN_MS = 20;

export function sourceOf(experiment: ResolvedExperiment): ObservationSource {
  const { observations } = experiment;
  return "observe" in observations ? new NatureRun(experiment, observations) : new Replay(experiment, observations);
}

/** Runs an experiment one cycle at a time, spin-up included. A blow-up throws ENSDA_BLEW_UP. */
export async function* cycles(experiment: Experiment): AsyncGenerator<Cycle, void, undefined> {
  const resolved = resolveExperiment(experiment);
  if (resolved.diagnostics?.length) {
    refuse("experiment.diagnostics: cycles() keeps no time means. Use runExperiment, with onCycle to see each cycle");
  }
  checkEnsembleFits(resolved.members, resolved.model.size);
  yield* cyclesFrom(resolved, sourceOf(resolved));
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

/** The one cycle loop. It heeds `signal` between cycles. */
export async function* stepsOf(
  run: AssimilationRun,
  source: ObservationSource,
  signal: AbortSignal | undefined,
): AsyncGenerator<Cycle, void, undefined> {
  let turnStartMs = performance.now();
  try {
    while (!run.isFinished) {
      if (performance.now() - turnStartMs > LONGEST_TURN_MS) {
        await nextTurn();
        turnStartMs = performance.now();
      }
      throwIfAborted(signal);
      yield await run.step();
    }
  } finally {
    await source.close?.();
  }
}
