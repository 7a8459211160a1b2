import {
  atBothStages,
  type DiagnosticRun,
  type DiagnosticSetup,
  type StageAccumulator,
  type Staged,
} from "../core/components/diagnostic.js";
import { ByName, Sums, savable } from "../core/saving/savable.js";
import { noisyPredictions } from "./noisy-predictions.js";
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

function crpsOfObservations({ members }: DiagnosticSetup): DiagnosticRun<CrpsScores> {
  const byType = new ByName(() => new Sums(3));
  return {
    ...savable({ byType }),
    async background(view) {
      const { values, types } = view.observations;
      if (values.length === 0) return;
      const toValue = new Float64Array(values.length);
      const betweenMembers = new Float64Array(values.length);
      await view.backend.verification.distances(noisyPredictions(view), values, toValue, betweenMembers);
      for (let index = 0; index < values.length; index++) {
        const sums = byType.of(types[index]).values;
        sums[0]++;
        sums[1] += toValue[index];
        sums[2] += betweenMembers[index];
      }
    },
    summary: () => ({
      byType: byType.map(({ values: [count, errors, widths] }) => ({
        mean: (errors - pairWeight(members) * widths) / count,
        fair: (errors - widths / 2) / count,
      })),
    }),
  };
}

export function crps(setup: DiagnosticSetup): DiagnosticRun<CrpsScores> {
  return setup.hasTruth ? atBothStages(() => crpsOfTruth(setup)) : crpsOfObservations(setup);
}
