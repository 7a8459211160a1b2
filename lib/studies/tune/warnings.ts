import { type Settings, showSettings } from "../sweep/grid.js";
import type { SearchResult } from "./search.js";
import type { Space } from "./space.js";

function edgeWarnings({ axes }: Space, settings: Settings): string[] {
  return axes.flatMap(({ key, edgeOf }) => {
    const edge = edgeOf(settings[key]);
    return edge ? [`${key}=${settings[key]} is at the ${edge} end of its range: a better value may lie beyond.`] : [];
  });
}

function failureWarnings({ winner, failedNeighbour }: SearchResult): string[] {
  if (winner.failures > 0) {
    const count = `${winner.failures} of its ${winner.scores.length} confirming runs`;
    return [`The winner diverged or blew up in ${count}. Tune again over safer ranges, or with longer runs.`];
  }
  if (!failedNeighbour) return [];
  const where = showSettings(failedNeighbour.settings);
  return [`The winner is close to divergence: a run failed at ${where}. Check it with "ensda blow-up-rate".`];
}

function upsetWarnings({ runnerUp, start }: SearchResult): string[] {
  return Object.entries({ "runner-up": runnerUp, "starting config": start })
    .filter(([, { status, differenceFromWinner: gap }]) => status === "ok" && gap && gap.interval[1] < 0)
    .map(([name]) => `The ${name} beat the winner on the confirming seeds, by more than noise.`);
}

/** Reasons not to take a winner at face value. */
export function warningsOf(space: Space, result: SearchResult, hasTruth: boolean): string[] {
  const sameObservations =
    "Every seed replays the same observations, so the confirming score still flatters the winner, and its interval " +
    "covers only the ensemble's randomness. Check the winner on another period.";
  return [
    ...failureWarnings(result),
    ...upsetWarnings(result),
    ...edgeWarnings(space, result.winner.settings),
    ...(hasTruth ? [] : [sameObservations]),
  ];
}
