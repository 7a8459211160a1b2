import {
  type DiagnosticRun,
  type DiagnosticSetup,
  mapValues,
  refuseDiagnostic,
  type Staged,
  type StageView,
} from "../core/components/diagnostic.js";
import { type Model, normOf } from "../core/components/model.js";
import { fillMoments } from "../core/moments.js";
import { addedLater, savable } from "../core/saving/savable.js";
import { ScoredVariables } from "./scored-variables.js";
import { type MeanScore, ScoreHistory } from "./scores.js";
import { meanOver, type StatePart, stateParts } from "./state-parts.js";
import { type VariableDescription, VariableHistory, type VariableScore } from "./variable-history.js";

export interface ObservedSplit {
  readonly observed: Staged<MeanScore>;
  /** Absent if every element is observed. */
  readonly unobserved?: Staged<MeanScore>;
}

export type VariableSplit = Readonly<Record<string, Staged<VariableScore> & VariableDescription>>;

/** Error and spread over each part, with mean squares multiplied by `scale`. */
function splitScores(
  model: Model,
  parts: Readonly<Record<string, StatePart>>,
  scale: number,
): DiagnosticRun<Readonly<Record<string, Staged<MeanScore>>>> {
  const history = () => new ScoreHistory(normOf(model).timeMean);
  const scores = mapValues(parts, (part) => ({ part, background: history(), analysis: history() }));
  const field = new Float64Array(model.size);
  const variance = new Float64Array(model.size);
  const add = async (stage: keyof Staged<unknown>, { backend, ensemble, truth }: StageView): Promise<void> => {
    await fillMoments(backend, ensemble, field, variance);
    // The mean becomes its squared error.
    if (truth)
      for (let element = 0; element < field.length; element++) field[element] = (field[element] - truth[element]) ** 2;
    else field.fill(Number.NaN);
    for (const score of Object.values(scores)) {
      const size = (squares: Float64Array): number => Math.sqrt(scale * meanOver(score.part, squares));
      score[stage].add({ error: size(field), spread: size(variance) });
    }
  };
  return {
    ...savable(mapValues(scores, ({ background, analysis }) => savable({ background, analysis }))),
    background: (view) => add("background", view),
    analysis: (view) => add("analysis", view),
    summary: () =>
      mapValues(scores, ({ background, analysis }) => ({
        background: background.summary(),
        analysis: analysis.summary(),
      })),
  };
}

/** In the units of the model's norm: each part gets the score that the whole state would have if it were all alike. */
export function observedSplit(setup: DiagnosticSetup): DiagnosticRun<ObservedSplit> {
  const { observed, unobserved } = stateParts(setup);
  if (!observed) {
    const remedy = 'it needs a network such as "direct". "variable-split" works with any observations';
    refuseDiagnostic("observed-split", `the observations are not known to be of single state elements: ${remedy}`);
  }
  const totalWeight = normOf(setup.model).weights.reduce((sum, weight) => sum + weight, 0);
  const scores = splitScores(setup.model, { observed, ...(unobserved && { unobserved }) }, totalWeight);
  return {
    ...scores,
    summary() {
      const summary = scores.summary();
      return { observed: summary.observed, ...(unobserved && { unobserved: summary.unobserved }) };
    },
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
