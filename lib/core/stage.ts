import { AsyncLocalStorage } from "node:async_hooks";

export const STAGES = [
  "spin-up",
  "training",
  "truth",
  "forecast",
  "prediction",
  "analysis",
  "treatments",
  "scores",
] as const;

/** A part of a run's work. The first two come before the cycles. */
export type Stage = (typeof STAGES)[number];

/** All that these start is theirs, though it be a whole assimilation, as training may be. */
const ENCLOSING: readonly Stage[] = ["spin-up", "training", "truth"];

const storage = new AsyncLocalStorage<Stage>();

/** Within the job, `currentStage` follows `inStage`. Work that names no stage counts as scoring. */
export function watchStages<Result>(job: () => Result): Result {
  return storage.run("scores", job);
}

/** Names the stage of a job, and of all that it awaits. Outside `watchStages` it only calls the job. */
export function inStage<Result>(stage: Stage, job: () => Result): Result {
  const outer = storage.getStore();
  return outer === undefined || ENCLOSING.includes(outer) ? job() : storage.run(stage, job);
}

export function currentStage(): Stage {
  return storage.getStore() ?? "scores";
}
