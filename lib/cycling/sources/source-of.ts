import type { ResolvedExperiment } from "../experiment.js";
import { NatureRun } from "./nature-run.js";
import { Replay } from "./replay.js";
import type { ObservationSource } from "./source.js";

export function sourceOf(experiment: ResolvedExperiment): ObservationSource {
  const { observations } = experiment;
  return "observe" in observations ? new NatureRun(experiment, observations) : new Replay(experiment, observations);
}
