/** The XB method: ζ = f B^(1/2) ξ, added to each member where the analysis takes B to hold. */

import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Model } from "../../core/components/model.js";
import { constrain } from "../../core/components/start-model.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { sampleRoot } from "../../covariance/roots.js";
import type { VariationalBatch } from "../variational/analysis.js";
import { predictAtEnd } from "../variational/window-problem.js";
import type { Workspace } from "../variational/workspace.js";

/** `root` already holds f. */
export async function addBackgroundNoise(
  { states, windowStarts, offsets }: VariationalBatch,
  { root, model, workspace }: { root: CovarianceRoot; model?: Model; workspace: Workspace },
  input: MethodInput,
  context: Context,
): Promise<void> {
  const { window, propagator } = input;
  const { addScaled } = context.backend.minimizer;
  const noise = workspace.batch("noise", states.members, states.size);
  await sampleRoot(root, noise, (member) => context.random("background noise", member), context);
  const perturb = async (target: Ensemble) => {
    await addScaled(noise, 1, target);
    await constrain(model, target, context);
  };
  if (!windowStarts || !window || !propagator) return perturb(states);
  // In 4D-Var the noise enters at the start of the window. Its effect is the difference of two forecasts, which
  // keeps whatever random forcing and treatments have done to the background.
  const addForecast = async (sign: number) => {
    const evolving = workspace.copy("evolving", windowStarts);
    const predictions = await propagator.forecast(evolving, context, "noise");
    await addScaled(evolving, sign, states);
    if (offsets) await addScaled(predictions, sign, offsets);
  };
  if (offsets) await addScaled(await predictAtEnd(input, states, context), 1, offsets);
  await addForecast(-1);
  await perturb(windowStarts);
  await addForecast(1);
  if (offsets) await addScaled(await predictAtEnd(input, states, context), -1, offsets);
}
