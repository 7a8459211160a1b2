import type { RunSetup } from "../../core/components/diagnostic.js";
import { scopedContext } from "../../core/context.js";
import { Sums } from "../../core/saving/savable.js";
import { climateOf, convertState, FreeRun } from "../../models/free-run.js";
import { ArrayMean } from "../array-mean.js";

/** Each element's climate, which the scores take to be normal. One sample gives no `sd`. */
export interface ClimateMoments {
  readonly mean: Float64Array;
  readonly sd?: Float64Array;
}

/** The moments of a free run of the truth's model, or of the forecast model if there is no truth. */
export class Climatology {
  readonly states: ArrayMean;
  /** Each element's sum of squared anomalies, then the number of samples. */
  readonly squares: Sums;
  #moments?: ClimateMoments;

  constructor(
    private readonly setup: RunSetup,
    private readonly samples: number,
  ) {
    this.states = new ArrayMean(setup.model.size);
    this.squares = new Sums(setup.model.size + 1);
  }

  /** Makes the run at the first call, unless a checkpoint held it. */
  async moments(): Promise<ClimateMoments | undefined> {
    const { samples } = this;
    const { size } = this.setup.model;
    if (samples === 0 || this.#moments) return this.#moments;
    if (this.squares.values[size] < samples) await this.#sample();
    const sd = this.squares.values.subarray(0, size).map((sum) => Math.sqrt(sum / (samples - 1)));
    this.#moments = { mean: this.states.mean, ...(samples > 1 && { sd }) };
    return this.#moments;
  }

  /** Welford's update, so that an element that never varies has exactly no variance. */
  async #sample(): Promise<void> {
    const { model, truthModel: source = model } = this.setup;
    const context = scopedContext(this.setup.contextAt(0), "climatology");
    await using run = await FreeRun.spunUp(source, context);
    const mean = new Float64Array(model.size);
    const squares = this.squares.values.fill(0);
    this.states.values.fill(0);
    for (let count = 1; count <= this.samples; count++) {
      if (count > 1) await run.advance(climateOf(source).spacingHours);
      const state = source === model ? run.state : await convertState(source, run.state, model, context);
      this.states.add(state);
      for (let element = 0; element < model.size; element++) {
        const anomaly = state[element] - mean[element];
        mean[element] += anomaly / count;
        squares[element] += anomaly * (state[element] - mean[element]);
      }
      squares[model.size] = count;
    }
  }
}
