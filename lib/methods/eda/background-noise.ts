/** The XB method: ζ = f B^(1/2) ξ, added to each member where the analysis takes B to hold. */

import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { AnalysisWindow, FilterInput } from "../../core/components/filter.js";
import type { Model } from "../../core/components/model.js";
import { type Context, scopedContextWith } from "../../core/context.js";
import { type Ensemble, emptyEnsemble } from "../../core/ensemble.js";
import { callComponent } from "../../core/user-code.js";
import { sampleRoot } from "../../covariance/roots.js";
import { joinOperators } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import type { VariationalBatch } from "../variational/analysis.js";
import { placeColumns } from "../variational/window-map.js";
import type { Workspace } from "../variational/workspace.js";

export class BackgroundNoise {
  constructor(
    private readonly model: Model,
    private readonly workspace: Workspace,
  ) {}

  /** `root` already holds f. */
  async add(members: VariationalBatch, root: CovarianceRoot, input: FilterInput, context: Context): Promise<void> {
    const { states, windowStarts, offsets } = members;
    const noise = this.workspace.batch("noise", states.members, states.size);
    await sampleRoot(root, noise, (member) => context.random("background noise", member), context);
    const perturb = async (target: Ensemble) => {
      await context.backend.minimizer.addScaled(noise, 1, target);
      await callComponent(this.model.name, context, () => this.model.constrain?.(target, context));
    };
    if (!windowStarts || !input.window) return perturb(states);
    // In 4D-Var the noise enters at the start of the window. Its effect is the difference of two forecasts, which
    // keeps whatever random forcing and treatments have done to the background.
    const { window, operator = joinOperators(window.legs.flatMap(({ observed }) => observed)) } = input;
    const { addScaled } = context.backend.minimizer;
    const atEnd = () => predict(operator, states, input.values.length, context);
    if (offsets) await addScaled(await atEnd(), 1, offsets);
    await this.#addForecast(-1, windowStarts, members, window, context);
    await perturb(windowStarts);
    await this.#addForecast(1, windowStarts, members, window, context);
    if (offsets) await addScaled(await atEnd(), -1, offsets);
  }

  /** Adds sign × the unforced forecast to the states, and sign × its predictions to any offsets. */
  async #addForecast(sign: number, starts: Ensemble, to: VariationalBatch, window: AnalysisWindow, context: Context) {
    const model = this.model.deterministic ?? this.model;
    const { states, offsets } = to;
    const evolving = this.workspace.copy("evolving", starts);
    const predictions = emptyEnsemble(starts.members, offsets?.size ?? 0);
    let first = 0;
    for (const { startHours, hours, observed } of window.legs) {
      const leg = scopedContextWith(context, `noise from ${startHours} h`, { startHours, hours });
      if (hours > 0) await callComponent(model.name, context, () => model.forecast(evolving, leg));
      for (const { operator, count } of offsets ? observed : []) {
        placeColumns(await predict(operator, evolving, count, context), predictions, first);
        first += count;
      }
    }
    await context.backend.minimizer.addScaled(evolving, sign, states);
    if (offsets) await context.backend.minimizer.addScaled(predictions, sign, offsets);
  }
}
