import {
  type DiagnosticRun,
  type DiagnosticSetup,
  mapValues,
  refuseDiagnostic,
} from "../core/components/diagnostic.js";
import { savable } from "../core/saving/savable.js";
import { callComponent } from "../core/user-code.js";
import { meanFinder } from "./mean-states.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** Time means of one of the model's measures. */
export interface MeasureScore {
  /** Of the analysis ensemble's mean. */
  readonly analysis: MeanWithInterval;
  /** Absent with recorded observations. */
  readonly truth?: MeanWithInterval;
}

export function measures({ model, hasTruth }: DiagnosticSetup): DiagnosticRun<Readonly<Record<string, MeasureScore>>> {
  const series = mapValues(model.measures ?? {}, (measure) => ({
    measure,
    analysis: new TimeMean(),
    truth: new TimeMean(),
  }));
  if (Object.keys(series).length === 0) refuseDiagnostic("measures", `${model.name} defines no "measures"`);
  const findMean = meanFinder(model.size);
  return {
    ...savable(mapValues(series, ({ analysis, truth }) => savable({ analysis, truth }))),
    async analysis(view) {
      const mean = await findMean(view);
      for (const [name, { measure, analysis, truth }] of Object.entries(series)) {
        await callComponent(`the measure "${name}" of ${model.name}`, view, () => {
          analysis.add(measure(mean));
          if (view.truth) truth.add(measure(view.truth));
        });
      }
    },
    summary: () =>
      mapValues(series, ({ analysis, truth }) => ({
        analysis: analysis.summary(),
        ...(hasTruth && { truth: truth.summary() }),
      })),
  };
}
