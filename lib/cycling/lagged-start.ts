import type { Model } from "../core/components/model.js";
import type { Context } from "../core/context.js";
import { FreeRun } from "../models/free-run.js";

/** Lags from one sampled change to the next. With 6 h it visits the four times of day in turn. */
const LAGS_APART = 3;

/**
 * Member k is the model's forecast from the truth over `lagHours`, plus its change over that long at the k-th of some
 * later times. So the mean is out of date, and the spread has the size and the balance of its error in every variable.
 */
export async function* laggedStates(
  model: Model,
  members: number,
  { truth, lagHours }: { truth: Float64Array; lagHours: number },
  context: Context,
): AsyncGenerator<Float64Array> {
  await using run = await FreeRun.from(model, truth.slice(), context);
  await run.advance(lagHours);
  const centre = run.state.slice();
  for (let member = 0; member < members; member++) {
    await run.advance((LAGS_APART - 1) * lagHours);
    const before = run.state.slice();
    await run.advance(lagHours);
    yield centre.map((value, index) => value + run.state[index] - before[index]);
  }
}
