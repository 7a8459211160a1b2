import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import { type Context, scopedContext } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { drawNormals, fillMembers, recentre } from "../../core/perturbations.js";
import { predict } from "../../observations/predict.js";
import { Workspace } from "../variational/workspace.js";
import { type EnsembleAxes, ensembleAxes, mixingWeights, precisionsOf } from "./axes.js";
import type { Blend } from "./blend.js";
import { mergedFactors } from "./static-merge.js";

/** How perturbations are made, apart from Π. */
export interface Scheme {
  readonly kappa: number;
  readonly merge?: { readonly root: CovarianceRoot; readonly keep: Float64Array; readonly scale?: number };
  readonly blend?: Blend;
}

/** A filter's input, once it is known to have a control and an operator. */
export type ControlledInput = MethodInput & { readonly control: Ensemble; readonly operator: ObservationOperator };

/** Turns forecast members into perturbations of the control's analysis. */
export class Rescaler {
  /** γ of the last analysis. */
  staticScale?: number;
  readonly #workspace = new Workspace();

  constructor(private readonly scheme: Scheme) {}

  /** Xᵃ = Xᶠ C Π (I + G/κ)^(−1/2) Cᵀ (equations 7, 11 and 18), with the merge and the blend. */
  async rescale(input: ControlledInput, axes: EnsembleAxes, inflation: number, context: Context): Promise<void> {
    const { ensemble, control } = input;
    const { backend, signal } = context;
    const { kappa, merge, blend } = this.scheme;
    const forecast = this.#workspace.copy("forecast", ensemble);
    let factors: Float64Array = axes.eigenvalues.map((eigenvalue) => inflation / Math.sqrt(1 + eigenvalue / kappa));
    const drawn = merge && (await this.#drawSamples(merge.root, input, scopedContext(context, "static merge")));
    fillMembers(ensemble, control.values);
    if (merge && drawn) {
      const { own, sampled, scale } = mergedFactors(factors, merge.keep, axes, drawn.axes, merge.scale);
      await backend.modes.addCombinations(mixingWeights(drawn.axes, sampled, axes), drawn.samples, ensemble, signal);
      factors = own;
      this.staticScale = scale;
    }
    const transform = mixingWeights(axes, factors, axes);
    await backend.modes.addCombinations(transform, forecast, ensemble, signal);
    await blend?.apply(ensemble, scopedContext(context, "blend"));
    await this.#transformOffsets(input, transform, context);
  }

  /** Keeps the perturbations as they are. */
  recentre({ ensemble, control }: ControlledInput, context: Context): Promise<void> {
    return recentre(ensemble, control.values, this.#workspace.copy("forecast", ensemble), context);
  }

  /** Samples Y of B and their axes C_Y. H sees them about the control's analysis; `input.ensemble` is overwritten. */
  async #drawSamples(root: CovarianceRoot, input: ControlledInput, context: Context) {
    const { ensemble, control, operator, errorVariances } = input;
    const noise = this.#workspace.batch("noise", ensemble.members, root.controlSize);
    const samples = this.#workspace.batch("samples", ensemble.members, ensemble.size);
    await root.apply(drawNormals(noise, "control vector", context), samples, context);
    await recentre(ensemble, control.values, samples, context);
    const predictions = await predict(operator, ensemble, errorVariances.length, context);
    return { samples, axes: await ensembleAxes(predictions, precisionsOf(errorVariances), context) };
  }

  /** What a 4D analysis's predictions hold beyond H(x) goes with the members. Added structures bring none. */
  async #transformOffsets(input: MethodInput, transform: Ensemble, { backend, signal }: Context): Promise<void> {
    const { companion: offsets, controlOffsets } = input;
    if (!offsets || !controlOffsets) return;
    const before = { ...offsets, values: offsets.values.slice() };
    fillMembers(offsets, controlOffsets.values);
    await backend.modes.addCombinations(transform, before, offsets, signal);
    await backend.ensembles.scalePerturbations(offsets, this.scheme.blend?.meanWeight ?? 1);
  }
}
