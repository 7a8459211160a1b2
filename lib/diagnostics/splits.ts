import { sumOf } from "../core/arithmetic.js";
import {
  type DiagnosticRun,
  type DiagnosticSetup,
  mapValues,
  refuseDiagnostic,
  type Staged,
  type StageView,
} from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { fillMoments } from "../core/moments.js";
import { addedLater, savable } from "../core/saving/savable.js";
import { ScoredVariables } from "./scored-variables.js";
import { type MeanScore, ScoreHistory } from "./scores.js";
import { meanOver, meanSquareOver, stateParts } from "./state-parts.js";
import { type VariableDescription, VariableHistory, type VariableScore } from "./variable-history.js";

export interface ObservedSplit {
  readonly observed: Staged<MeanScore>;
  /** Absent if every element is observed. */
  readonly unobserved?: Staged<MeanScore>;
}

export type VariableSplit = Readonly<Record<string, Staged<VariableScore> & VariableDescription>>;

/** In the units of the model's norm: each part gets the score that the whole state would have if it were all alike. */
export function observedSplit(setup: DiagnosticSetup): DiagnosticRun<ObservedSplit> {
  const { observed, unobserved } = stateParts(setup);
  if (!observed) {
    const remedy = 'it needs a network such as "direct". "variable-split" works with any observations';
    refuseDiagnostic("observed-split", `the observations are not known to be of single state elements: ${remedy}`);
  }
  const { weights, timeMean } = normOf(setup.model);
  const totalWeight = sumOf(weights);
  const parts = [observed, ...(unobserved ? [unobserved] : [])].map((part) => {
    const stages = { background: new ScoreHistory(timeMean), analysis: new ScoreHistory(timeMean) };
    return { ...savable(stages), ...stages, part, summary: () => mapValues(stages, (history) => history.summary()) };
  });
  const [error, variance] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  const add = async (stage: keyof Staged<unknown>, { backend, ensemble, truth }: StageView): Promise<void> => {
    await fillMoments(backend, ensemble, error, variance);
    // The mean becomes its error.
    for (let element = 0; element < error.length; element++) error[element] -= truth ? truth[element] : Number.NaN;
    for (const { part, [stage]: history } of parts) {
      const spread = Math.sqrt(totalWeight * meanOver(part, variance));
      history.add({ error: Math.sqrt(totalWeight * meanSquareOver(part, error)), spread });
    }
  };
  return {
    ...savable({ observed: parts[0], unobserved: parts[1] }),
    background: (view) => add("background", view),
    analysis: (view) => add("analysis", view),
    summary: () => ({ observed: parts[0].summary(), ...(unobserved && { unobserved: parts[1].summary() }) }),
  };
}

/** Root mean squares, each in its variable's own units: the state's variables, then any derived from it. */
export function variableSplit({ model, members }: DiagnosticSetup): DiagnosticRun<VariableSplit> {
  if (!model.variables && !model.derived) refuseDiagnostic("variable-split", `${model.name} names no "variables"`);
  const scored = new ScoredVariables(model, members);
  const [background, analysis] = [0, 1].map(() => new VariableHistory(scored, normOf(model).timeMean));
  const add = (history: VariableHistory) => async (view: StageView) =>
    history.add(await scored.compare(view.ensemble, view.truth, view));
  const bothStages = (name: string) =>
    savable({ background: background.scores[name], analysis: analysis.scores[name] });
  return {
    ...savable({
      ...Object.fromEntries(scored.variables.map(({ name }) => [name, bothStages(name)])),
      "sums of errors": addedLater(savable({ background: background.errorSums, analysis: analysis.errorSums })),
    }),
    background: add(background),
    analysis: add(analysis),
    summary() {
      const analysed = analysis.summary((score) => ({ score }));
      return background.summary((score, name) => ({ background: score, analysis: analysed[name].score }));
    },
  };
}
