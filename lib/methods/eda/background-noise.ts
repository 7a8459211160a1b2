/** The XB method: ζ = f B^(1/2) ξ, added to each member where the analysis takes B to hold. */

import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Model } from "../../core/components/model.js";
import { constrain } from "../../core/components/start-model.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { sampleRoot } from "../../covariance/roots.js";
import { joinOperators } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import type { VariationalBatch } from "../variational/analysis.js";
import type { Workspace } from "../variational/workspace.js";

export class BackgroundNoise {
  constructor(
    private readonly model: Model | undefined,
    private readonly workspace: Workspace,
  ) {}

  /** `root` already holds f. */
  async add(members: VariationalBatch, root: CovarianceRoot, input: MethodInput, context: Context): Promise<void> {
    const { states, windowStarts, offsets } = members;
    const { window, propagator } = input;
    const noise = this.workspace.batch("noise", states.members, states.size);
    await sampleRoot(root, noise, (member) => context.random("background noise", member), context);
    const perturb = async (target: Ensemble) => {
      await context.backend.minimizer.addScaled(noise, 1, target);
      await constrain(this.model, target, context);
    };
    if (!windowStarts || !window || !propagator) return perturb(states);
    // In 4D-Var the noise enters at the start of the window. Its effect is the difference of two forecasts, which
    // keeps whatever random forcing and treatments have done to the background.
    const { operator = joinOperators(window.legs.flatMap(({ observed }) => observed)) } = input;
    const { addScaled } = context.backend.minimizer;
    const atEnd = () => predict(operator, states, input.values.length, context);
    const addForecast = async (sign: number) => {
      const evolving = this.workspace.copy("evolving", windowStarts);
      const predictions = await propagator.forecast(evolving, context, "noise");
      await addScaled(evolving, sign, states);
      if (offsets) await addScaled(predictions, sign, offsets);
    };
    if (offsets) await addScaled(await atEnd(), 1, offsets);
    await addForecast(-1);
    await perturb(windowStarts);
    await addForecast(1);
    if (offsets) await addScaled(await atEnd(), -1, offsets);
  }
}
