/** Work that a run does only if a diagnostic asks for it. None of it changes the run. */

import type { EnsembleGain } from "../core/components/diagnostic.js";
import type { Model } from "../core/components/model.js";
import { constrain } from "../core/components/start-model.js";
import { type Context, scopedContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import type { StateLocations } from "../core/locations.js";
import { momentsOf } from "../core/moments.js";
import { callComponent } from "../core/user-code.js";
import type { StartedMethod } from "../methods/start-method.js";
import { predict } from "../observations/predict.js";
import { type AnalysisTask, inputOf } from "./analyzer.js";

async function meanPredictions(task: AnalysisTask, states: Ensemble, offsets: Ensemble | undefined, context: Context) {
  const count = task.observations.values.length;
  if (count === 0 || !task.operator) return new Float64Array(0);
  const predictions = await predict(task.operator, states, count, scopedContext(context, "operator"));
  const values = predictions.values.map((value, at) => value + (offsets?.values[at] ?? 0));
  return states.members === 1 ? values : (await momentsOf({ ...predictions, values }, context.backend)).mean;
}

export class DiagnosticProbes {
  #copy?: Ensemble;

  constructor(
    private readonly model: Model,
    private readonly stateLocations: StateLocations | undefined,
    private readonly filter: StartedMethod,
  ) {}

  /** Undefined for a filter whose gain is not the ensemble's, or that a second call could change. */
  ensembleGain(task: AnalysisTask, predictions: Ensemble, context: Context): EnsembleGain | undefined {
    const { filter } = this;
    if (filter.needs.state || filter.influence || filter.save) return undefined;
    return {
      isKalman: Boolean(filter.hasKalmanGain),
      reanalyze: (values) => this.#reanalyze(task, predictions, values, context),
    };
  }

  controlPredictor(task: AnalysisTask, context: Context): (() => Promise<Float64Array>) | undefined {
    const { control, controlOffsets } = task;
    return control && (() => meanPredictions(task, control, controlOffsets, context));
  }

  async #reanalyze(task: AnalysisTask, predictions: Ensemble, values: Float64Array, context: Context) {
    const { filter, model, stateLocations } = this;
    this.#copy ??= sharedEnsemble(task.ensemble.members, task.ensemble.size);
    const ensemble = this.#copy;
    await context.backend.ensembles.copy(task.ensemble, ensemble);
    const companion = task.offsets && { ...task.offsets, values: task.offsets.values.slice() };
    const input = { ...inputOf(task, predictions, stateLocations), ensemble, values, companion };
    await callComponent(filter.name, context, () => filter.analyze(input, scopedContext(context, "filter")));
    await constrain(model, ensemble, context);
    return meanPredictions(task, ensemble, companion, context);
  }
}
