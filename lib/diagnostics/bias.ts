import { type DiagnosticRun, type DiagnosticSetup, mapValues } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { ofMeanStates } from "./mean-states.js";
import { type PlotSlice, plotSlices, valuesAt } from "./plot-slices.js";

export interface Offsets<Value> {
  /** The ensemble mean minus the truth. Absent with recorded observations. */
  readonly background?: Value;
  readonly analysis?: Value;
  /** The analysis mean minus the background mean. */
  readonly increment: Value;
}

export interface Bias {
  /** Of each time mean, in the model's norm. */
  readonly size: Offsets<number>;
  readonly fields: readonly (Omit<PlotSlice, "elements"> & Offsets<readonly number[]>)[];
}

const minus = (left: Float64Array, right: Float64Array) => left.map((value, element) => value - right[element]);

/** Time-mean errors and increments, over every scored cycle. */
export function bias(setup: DiagnosticSetup): DiagnosticRun<Bias> {
  const { weights } = normOf(setup.model);
  const sizeOf = (state: Float64Array) =>
    Math.sqrt(state.reduce((sum, value, element) => sum + weights[element] * value ** 2, 0));
  const slices = plotSlices(setup);
  return ofMeanStates(setup, ({ background, analysis, truth }) => {
    const errors = truth && { background: minus(background, truth), analysis: minus(analysis, truth) };
    const increment = minus(analysis, background);
    const each = <Value>(map: (offset: Float64Array) => Value): Offsets<Value> => ({
      ...(errors && mapValues(errors, map)),
      increment: map(increment),
    });
    const fields = slices.map(({ elements, ...place }) => ({
      ...place,
      ...each((offset) => valuesAt(elements, offset)),
    }));
    return { size: each(sizeOf), fields };
  });
}
