import type { AnalysisWindow, Analyze, Propagator, Trajectory } from "../core/components/method-input.js";
import type { LinearForecast, Model } from "../core/components/model.js";
import { type Context, scopedContextWith } from "../core/context.js";
import { type Ensemble, emptyEnsemble, placeColumns } from "../core/ensemble.js";
import { EnsdaError, refuse } from "../core/errors.js";
import { callComponent } from "../core/user-code.js";
import { joinOperators } from "../observations/join.js";
import { predict } from "../observations/predict.js";
import { linearizeOperator } from "./variational/problem.js";
import { type LinearLeg, windowMap } from "./variational/window-map.js";
import { Workspace } from "./variational/workspace.js";

type Legs = AnalysisWindow["legs"];

export const countOf = (legs: Legs): number =>
  legs.flatMap(({ observed }) => observed).reduce((sum, { count }) => sum + count, 0);

export class WindowPropagator implements Propagator {
  /** `owner` names the method in messages. */
  constructor(
    private readonly owner: string,
    private readonly model: Model,
    private readonly legs: Legs,
    private readonly workspace: Workspace,
  ) {}

  async forecast(states: Ensemble, context: Context, purpose = "window"): Promise<Ensemble> {
    const model = this.model.deterministic ?? this.model;
    const predictions = emptyEnsemble(states.members, countOf(this.legs));
    let first = 0;
    for (const { startHours, hours, observed } of this.legs) {
      const leg = scopedContextWith(context, `${purpose} from ${startHours} h`, { startHours, hours });
      if (hours > 0) await callComponent(model.name, context, () => model.forecast(states, leg));
      await this.#checkFinite(states, context);
      for (const { operator, count } of observed) {
        if (count > 0) placeColumns(await predict(operator, states, count, context), predictions, first);
        first += count;
      }
    }
    return predictions;
  }

  async linearize(starts: Ensemble, context: Context): Promise<Trajectory> {
    const { model, workspace } = this;
    if (!model.linearize)
      refuse(`${this.owner} asked for a derivative, but the model ${model.name} has no "linearize"`);
    const stops: { end: Ensemble; forecast?: LinearForecast }[] = [];
    for (const [index, { startHours, hours }] of this.legs.entries()) {
      const end = workspace.copy(`leg end ${index}`, stops.at(-1)?.end ?? starts);
      const advance = () => model.linearize?.(end, { ...context, startHours, hours });
      stops.push({ end, forecast: hours > 0 ? await callComponent(model.name, context, advance) : undefined });
      await this.#checkFinite(end, context);
    }
    const observe = async (shift?: Ensemble) => {
      const predictions = workspace.batch("predictions", starts.members, countOf(this.legs));
      const legs: LinearLeg[] = [];
      let first = 0;
      for (const [index, { end, forecast }] of stops.entries()) {
        const count = countOf([this.legs[index]]);
        if (shift) await context.backend.minimizer.addScaled(shift, 1, end);
        const operator = count > 0 ? joinOperators(this.legs[index].observed) : undefined;
        if (operator) placeColumns(await predict(operator, end, count, context), predictions, first);
        const map = operator && (await linearizeOperator(this.owner, operator, end, context));
        legs.push({ forecast, observed: map && { map, first, count } });
        first += count;
      }
      return { predictions, map: windowMap(legs, workspace) };
    };
    return { end: stops[stops.length - 1].end, observe };
  }

  async #checkFinite(states: Ensemble, { backend }: Context): Promise<void> {
    const member = await backend.ensembles.firstUnboundedMember(states, Number.MAX_VALUE);
    if (member >= 0)
      throw new EnsdaError("ENSDA_BLEW_UP", `member ${member} blew up in a forecast within ${this.owner}`);
  }
}

/** Gives each analysis a propagator for its window. */
export function withPropagator(owner: string, model: Model | undefined, analyze: Analyze): Analyze {
  const workspace = new Workspace();
  return (input, context) => {
    const propagator = model && input.window && new WindowPropagator(owner, model, input.window.legs, workspace);
    return analyze({ ...input, propagator }, context);
  };
}
