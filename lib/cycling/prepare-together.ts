import type { SharedWork } from "../core/shared-work.js";
import type { ObservationSource } from "./sources/source.js";

/**
 * Prepares a run that shares work with others. The components go first, since their training takes longest. A run that
 * finds another already at it makes the initial states meanwhile, and then the nature run.
 */
export async function prepareTogether(
  work: SharedWork,
  startComponents: () => Promise<void>,
  makeInitialStates: () => Promise<void>,
  source: ObservationSource,
): Promise<void> {
  let initialStates: Promise<void> | undefined;
  async function* spareSteps(): AsyncGenerator<void> {
    initialStates = makeInitialStates();
    await initialStates;
    yield;
    yield* source.workAhead?.() ?? [];
  }
  work.whileWaiting(spareSteps());
  await startComponents().finally(() => work.whileWaiting(undefined));
  await (initialStates ?? makeInitialStates());
}
