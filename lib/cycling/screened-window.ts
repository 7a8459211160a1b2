import { sumOf } from "../core/arithmetic.js";
import type { ObservationSet } from "../core/components/observations.js";
import { type Context, scopedContext } from "../core/context.js";
import type { Ensemble } from "../core/ensemble.js";
import { momentsOf, type PredictedMoments } from "../core/moments.js";
import type { Predict, Screened } from "../observations/ledger.js";
import { pickElements, pickPredictions, predict } from "../observations/predict.js";
import { offsetPredictor, operatorPredictor, type Predictor } from "./predictor.js";
import type { ObservationSource, Screen, Window } from "./sources/source.js";

/** Checks the rows of files against the initial ensemble, and gives any warnings. */
export function inspectObservations({ ledger, adapt }: ObservationSource, ensemble: Ensemble, context: Context) {
  const predictAtStart: Predict = ({ operator, count }) =>
    predict(adapt?.(operator) ?? operator, ensemble, count, context);
  return ledger?.inspect(predictAtStart, context.backend);
}

/**
 * One cycle's observations, screened against the forecast. The analysis gets a window that holds only those to be
 * assimilated, so that no filter or treatment can learn from the others.
 */
export class ScreenedWindow {
  readonly window: Window;

  private constructor(
    whole: Window,
    count: number,
    private readonly screened: Screened,
    /** Of them all. At a time before the analysis, it takes the increment to have been the same. */
    private readonly predictor: Predictor,
    private readonly context: Context,
  ) {
    const { picks } = screened.assimilated;
    let [end, next] = [0, 0];
    const legs = whole.legs.map((leg) => ({
      ...leg,
      observed: leg.observed.flatMap((counted) => {
        const [start, first] = [end, next];
        end += counted.count;
        while (picks[next] < end) next++;
        const own = picks.slice(first, next).map((pick) => pick - start);
        return own.length > 0 ? [pickPredictions(counted, own)] : [];
      }),
    }));
    this.window = { ...whole, legs, operator: pickPredictions({ operator: whole.operator, count }, picks).operator };
  }

  /** `collected` are the predictions made on the way, if the forecast stopped for any. */
  static async of(window: Window, screen: Screen, ensemble: Ensemble, collected: Ensemble | undefined, cycle: Context) {
    const context = scopedContext(cycle, "operator");
    const count = sumOf(window.legs.flatMap(({ observed }) => observed.map((each) => each.count)));
    const present = operatorPredictor(ensemble, window.operator, count, context);
    const screened = await screen(collected ?? (await present.predict()), context.backend);
    const predictor = collected ? await offsetPredictor(present, collected, context) : present;
    return new ScreenedWindow(window, count, screened, predictor, context);
  }

  get observations(): ObservationSet {
    return this.screened.assimilated.observations;
  }

  /** From a value for every observation to one for each that is assimilated. */
  narrow(all: Ensemble): Ensemble {
    return pickElements(all, this.screened.assimilated.picks);
  }

  /** The analysis's own predictor, changed so that inflation reaches the other rows' earlier times as it does its own. */
  following(own: Predictor): Predictor {
    const { offsets } = this.predictor;
    const scalePerturbations = async (factor: number) => {
      await own.scalePerturbations(factor);
      if (offsets) await this.context.backend.ensembles.scalePerturbations(offsets, factor);
    };
    return { ...own, scalePerturbations };
  }

  /** Call it on the background. Gives nothing if no observation is only evaluated. */
  async startEvaluating() {
    if (this.screened.evaluated.picks.length === 0) return undefined;
    const prior = await this.predictEvaluated();
    return { observations: this.screened.evaluated.observations, prior, posterior: prior };
  }

  /** By the ensemble as it is now. */
  async predictEvaluated(): Promise<PredictedMoments> {
    return momentsOf(pickElements(await this.predictor.predict(), this.screened.evaluated.picks), this.context.backend);
  }

  /** Call it on the finished analysis, with the predictions that the filter has updated. */
  async record(assimilated: Ensemble): Promise<void> {
    await this.screened.record(await this.predictor.predict(), assimilated);
  }
}
