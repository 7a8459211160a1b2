import {
  type DiagnosticRun,
  type DiagnosticSetup,
  refuseDiagnostic,
  type Staged,
  type StageView,
} from "../core/components/diagnostic.js";
import { singleMember } from "../core/ensemble.js";
import { savable } from "../core/saving/savable.js";
import { ArrayMean } from "./array-mean.js";
import { meanFinder } from "./mean-states.js";
import type { SpectrumLabels, StageSpectra } from "./plot-data.js";
import { powerOf, SpectrumHistory } from "./spectrum-history.js";

/** Time-mean power at wavenumbers 0, 1, 2 and so on. A stage's `mean` is the power of the ensemble mean. */
export interface Spectra extends Staged<StageSpectra & { readonly mean: readonly number[] }>, SpectrumLabels {
  /** Absent with recorded observations. */ readonly truth?: readonly number[];
}

/** The spectra that a report samples, over every scored cycle. Undefined until one has ended. */
export function spectra({ model, hasTruth }: DiagnosticSetup): DiagnosticRun<Spectra | undefined> {
  const spectrum = model.spectrum ?? refuseDiagnostic("spectra", `${model.name} defines no "spectrum"`);
  const history = new SpectrumHistory(spectrum, model.name);
  const means = { background: new ArrayMean(spectrum.length), analysis: new ArrayMean(spectrum.length) };
  const meanOf = meanFinder(model.size);
  const add = (stage: keyof typeof means) => async (view: StageView) => {
    const mean = await meanOf(view);
    await history.add(stage, view, mean);
    means[stage].add(await powerOf(spectrum, model.name, singleMember(mean), view));
  };
  return {
    ...savable({ history, ...means }),
    background: add("background"),
    analysis: add("analysis"),
    summary() {
      const sampled = history.summary();
      if (!sampled) return undefined;
      const { quantity, units, wavenumber, state } = sampled;
      const at = (stage: keyof typeof means) => ({ mean: Array.from(means[stage].mean), ...sampled[stage] });
      const stages = { background: at("background"), analysis: at("analysis") };
      return { quantity, units, wavenumber, ...(hasTruth && { truth: state }), ...stages };
    },
  };
}
