import type { StageView } from "../core/components/diagnostic.js";
import type { Spectrum } from "../core/components/model.js";
import type { Context } from "../core/context.js";
import { type Ensemble, sharedEnsemble, singleMember } from "../core/ensemble.js";
import { refuseLength } from "../core/errors.js";
import { ByName, type Savable } from "../core/saving/savable.js";
import { callComponent } from "../core/user-code.js";
import { ArrayMean } from "./array-mean.js";
import type { PlotSpectra, StageSpectra } from "./plot-data.js";

type Stage = "background" | "analysis";

/** The power at each wavenumber, summed over the states. The spectrum may be a user's. */
export async function powerOf(
  spectrum: Spectrum,
  modelName: string,
  states: Ensemble,
  context: Context,
): Promise<Float64Array> {
  const site = `the spectrum of ${modelName}`;
  const power = await callComponent(site, context, () => spectrum.power(states, context));
  if (power?.length === spectrum.length) return power;
  refuseLength(`${site} must have ${spectrum.length} values, not ${power?.length}`);
}

/** Time-mean spectra of the state, the error and the spread. */
export class SpectrumHistory implements Savable {
  readonly #sums = new ByName(() => new ArrayMean(this.spectrum.length));
  #perturbations?: Ensemble;

  constructor(
    private readonly spectrum: Spectrum,
    private readonly modelName: string,
  ) {}

  /** `mean` is the ensemble's. */
  async add(stage: Stage, view: StageView, mean: Float64Array): Promise<void> {
    const { ensemble, truth } = view;
    const scale = 1 / Math.max(1, ensemble.members - 1);
    await this.#add(`${stage} spread`, this.#perturbationsOf(ensemble, mean), view, scale);
    if (truth) await this.#add(`${stage} error`, singleMember(mean.map((value, at) => value - truth[at])), view);
    if (stage === "analysis") await this.#add("state", singleMember(truth ?? mean), view);
  }

  /** Undefined before the first whole cycle. */
  summary(): PlotSpectra | undefined {
    const { quantity, units, wavenumber } = this.spectrum;
    const means = this.#sums.map((sums) => Array.from(sums.mean));
    if (!means.state) return undefined;
    const at = (stage: Stage): StageSpectra => ({
      spread: means[`${stage} spread`],
      ...(means[`${stage} error`] && { error: means[`${stage} error`] }),
    });
    const samples = this.#sums.of("state").count;
    const stages = { background: at("background"), analysis: at("analysis") };
    return { quantity, units, wavenumber, samples, state: means.state, ...stages };
  }

  save = () => this.#sums.save();
  restore: Savable["restore"] = (state) => this.#sums.restore(state);

  async #add(name: string, states: Ensemble, view: StageView, scale = 1): Promise<void> {
    const power = await powerOf(this.spectrum, this.modelName, states, view);
    this.#sums.of(name).add(power, scale);
  }

  /** The members' power less the mean's would need no copy, but would lose a small spread to rounding. */
  #perturbationsOf({ members, size, values }: Ensemble, mean: Float64Array): Ensemble {
    this.#perturbations ??= sharedEnsemble(members, size);
    const target = this.#perturbations.values;
    for (let start = 0; start < values.length; start += size) {
      for (let element = 0; element < size; element++)
        target[start + element] = values[start + element] - mean[element];
    }
    return this.#perturbations;
  }
}
