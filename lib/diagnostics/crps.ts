import {
  atBothStages,
  type DiagnosticRun,
  type DiagnosticSetup,
  type StageAccumulator,
  type Staged,
} from "../core/components/diagnostic.js";
import { Sums, savable } from "../core/saving/savable.js";
import { againstObservations } from "./noisy-predictions.js";
import { type ByPart, listParts, mapParts, meanOver, savableParts, stateParts } from "./state-parts.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** The continuous ranked probability score, in the units of what is scored. */
export interface CrpsScore extends MeanWithInterval {
  /** What endlessly many members from the same distribution would score (Ferro 2014): for comparing ensemble sizes. */
  readonly fair: number;
}

/** Against the truth; with no truth, of the background's predictions against each type of observation. */
export interface CrpsScores extends Partial<Staged<ByPart<CrpsScore>>> {
  readonly byType?: Readonly<Record<string, CrpsScore>>;
}

/** CRPS = E|x − y| − ½ E|x − x′|. Among the members' own K² pairs, K have no distance. */
const pairWeight = (members: number): number => (members - 1) / (2 * members);

function crpsOfTruth(setup: DiagnosticSetup): StageAccumulator<ByPart<CrpsScore>> {
  const { model, members } = setup;
  const everyPart = stateParts(setup);
  // A mean over kelvins and metres a second would have no meaning.
  const hasOneUnit = new Set(model.variables?.map(({ units }) => units)).size <= 1;
  const chosen = hasOneUnit ? everyPart : { byVariable: everyPart.byVariable };
  const parts = mapParts(chosen, (part) => ({ part, plain: new TimeMean(), fair: new TimeMean() }));
  const list = listParts(parts);
  const toTruth = new Float64Array(model.size);
  const betweenMembers = new Float64Array(model.size);
  return {
    ...savableParts(mapParts(parts, ({ plain, fair }) => savable({ plain, fair }))),
    async add({ backend, ensemble, truth }) {
      if (!truth) return;
      await backend.verification.distances(ensemble, truth, toTruth, betweenMembers);
      for (const [, { part, plain, fair }] of list) {
        const error = meanOver(part, toTruth);
        const width = meanOver(part, betweenMembers);
        plain.add(error - pairWeight(members) * width);
        fair.add(error - width / 2);
      }
    },
    summary: () => mapParts(parts, ({ plain, fair }) => ({ ...plain.summary(0), fair: fair.mean })),
  };
}

function crpsOfOneType(members: number) {
  const sums = new Sums(3);
  return Object.assign(sums, {
    add(toValue: number, betweenMembers: number): void {
      sums.values[0]++;
      sums.values[1] += toValue;
      sums.values[2] += betweenMembers;
    },
    summary(): CrpsScore {
      const [count, errors, widths] = sums.values;
      return { mean: (errors - pairWeight(members) * widths) / count, fair: (errors - widths / 2) / count };
    },
  });
}

export function crps(setup: DiagnosticSetup): DiagnosticRun<CrpsScores> {
  if (setup.hasTruth) return atBothStages(() => crpsOfTruth(setup));
  return againstObservations("distances", () => crpsOfOneType(setup.members));
}
