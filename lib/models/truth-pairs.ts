import type { TruthPair } from "../core/components/archive.js";
import type { Model } from "../core/components/model.js";
import { type Context, scopedContext } from "../core/context.js";
import { convertState, FreeRun } from "./free-run.js";

/** Pairs of states of `model` to train on, from a truth other than the scored one: a run of its own, or other dates. */
export async function* truthPairs(
  truthModel: Model,
  { model, hours, count }: { model: Model; hours: number; count: number },
  context: Context,
): AsyncGenerator<TruthPair> {
  const converted = (state: Float64Array) => convertState(truthModel, state, model, context);
  if (truthModel.archive) {
    for await (const { startHours, before, after } of truthModel.archive.trainingPairs(hours, count, context)) {
      yield { startHours, before: await converted(before), after: await converted(after) };
    }
    return;
  }
  await using nature = await FreeRun.spunUp(truthModel, scopedContext(context, "training truth"));
  let after = await converted(nature.state);
  for (let sample = 0; sample < count; sample++) {
    const before = after;
    await nature.advance(hours);
    after = await converted(nature.state);
    yield { startHours: sample * hours, before, after };
  }
}
