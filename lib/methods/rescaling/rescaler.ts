import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import { type Context, scopedContext } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { drawNormals, fillMembers, recentre } from "../../core/perturbations.js";
import { predict } from "../../observations/predict.js";
import type { Workspace } from "../variational/workspace.js";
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

/** Samples Y of B and their axes C_Y. H sees them about the control's analysis; `input.ensemble` is overwritten. */
async function drawSamples(root: CovarianceRoot, input: ControlledInput, workspace: Workspace, context: Context) {
  const { ensemble, control, operator, errorVariances } = input;
  const noise = workspace.batch("noise", ensemble.members, root.controlSize);
  const samples = workspace.batch("samples", ensemble.members, ensemble.size);
  await root.apply(drawNormals(noise, "control vector", context), samples, context);
  await recentre(ensemble, control.values, samples, context);
  const predictions = await predict(operator, ensemble, errorVariances.length, context);
  return { samples, axes: await ensembleAxes(predictions, precisionsOf(errorVariances), context) };
}

/**
 * Turns forecast members into perturbations of the control's analysis: Xᵃ = Xᶠ C Π (I + G/κ)^(−1/2) Cᵀ (equations 7, 11
 * and 18), with the merge and the blend. Returns the merge's γ.
 */
export function rescaler({ kappa, merge, blend }: Scheme, workspace: Workspace) {
  return async (input: ControlledInput, axes: EnsembleAxes, inflation: number, context: Context) => {
    const { ensemble, control, companion: offsets, controlOffsets } = input;
    const { backend, signal } = context;
    const forecast = workspace.copy("forecast", ensemble);
    const factors = axes.eigenvalues.map((eigenvalue) => inflation / Math.sqrt(1 + eigenvalue / kappa));
    const drawn = merge && (await drawSamples(merge.root, input, workspace, scopedContext(context, "static merge")));
    const merged = drawn && mergedFactors(factors, merge.keep, axes, drawn.axes, merge.scale);
    fillMembers(ensemble, control.values);
    if (merged) {
      const weights = mixingWeights(drawn.axes, merged.sampled, axes);
      await backend.modes.addCombinations(weights, drawn.samples, ensemble, signal);
    }
    const transform = mixingWeights(axes, merged?.own ?? factors, axes);
    await backend.modes.addCombinations(transform, forecast, ensemble, signal);
    await blend?.apply(ensemble, scopedContext(context, "blend"));
    // What a 4D analysis's predictions hold beyond H(x) goes with the members. Added structures bring none.
    if (offsets && controlOffsets) {
      const before = workspace.copy("offsets", offsets);
      fillMembers(offsets, controlOffsets.values);
      await backend.modes.addCombinations(transform, before, offsets, signal);
      await backend.ensembles.scalePerturbations(offsets, blend?.meanWeight ?? 1);
    }
    return merged?.scale;
  };
}
