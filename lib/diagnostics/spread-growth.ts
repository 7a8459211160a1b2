import type { DiagnosticRun, DiagnosticSetup, StageView } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { Sums, savable } from "../core/saving/savable.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** The background's spread over that of the analysis before it, in the model's norm (Whitaker & Hamill, figure 4). */
export function spreadGrowth({ model }: DiagnosticSetup): DiagnosticRun<MeanWithInterval> {
  const { weights } = normOf(model);
  const growth = new TimeMean();
  /** The last analysis spread; 0 before there is one. */
  const previous = new Sums(1);
  const spreadOf = async ({ backend, ensemble }: StageView) =>
    Math.sqrt((await backend.ensembles.score(ensemble, undefined, weights)).variance);
  return {
    ...savable({ growth, previous }),
    async background(view) {
      if (previous.values[0] > 0) growth.add((await spreadOf(view)) / previous.values[0]);
    },
    async analysis(view) {
      previous.values[0] = await spreadOf(view);
    },
    summary: () => growth.summary(0),
  };
}
