import { sumOf } from "../core/arithmetic.js";
import {
  atBothStages,
  type DiagnosticRun,
  type DiagnosticSetup,
  type StageAccumulator,
  type Staged,
} from "../core/components/diagnostic.js";
import { Sums } from "../core/saving/savable.js";
import { againstObservations } from "./noisy-predictions.js";
import { type ByPart, listParts, mapParts, savableParts, stateParts } from "./state-parts.js";

/** Entry r of members + 1 is the share of cases in which r members lay below the verifying value. */
export type RankFrequencies = readonly number[];

/** Of the truth among the members; with no truth, of each type of observation among the background's predictions. */
export interface RankHistograms extends Partial<Staged<ByPart<RankFrequencies>>> {
  readonly byType?: Readonly<Record<string, RankFrequencies>>;
}

class RankCounts extends Sums {
  /** A tie is shared equally among the ranks that it could take: what breaking it at random gives on average. */
  add(below: number, ties: number): void {
    const share = 1 / (ties + 1);
    for (let rank = below; rank <= below + ties; rank++) this.values[rank] += share;
  }

  summary(): RankFrequencies {
    const total = sumOf(this.values);
    return Array.from(this.values, (count) => count / total);
  }
}

function ranksOfTruth(setup: DiagnosticSetup): StageAccumulator<ByPart<RankFrequencies>> {
  const parts = mapParts(stateParts(setup), ({ elements }) => ({
    elements,
    counts: new RankCounts(setup.members + 1),
  }));
  const list = listParts(parts);
  const below = new Float64Array(setup.model.size);
  const ties = new Float64Array(setup.model.size);
  return {
    ...savableParts(mapParts(parts, ({ counts }) => counts)),
    async add({ backend, ensemble, truth }) {
      if (!truth) return;
      await backend.verification.ranks(ensemble, truth, below, ties);
      for (const [, { elements, counts }] of list) {
        for (let index = 0; index < elements.length; index++) counts.add(below[elements[index]], ties[elements[index]]);
      }
    },
    summary: () => mapParts(parts, ({ counts }) => counts.summary()),
  };
}

export function rankHistogram(setup: DiagnosticSetup): DiagnosticRun<RankHistograms> {
  if (setup.hasTruth) return atBothStages(() => ranksOfTruth(setup));
  return againstObservations("ranks", () => new RankCounts(setup.members + 1));
}
