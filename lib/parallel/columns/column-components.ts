/** The model, the observations and the treatments as the cycle loop of one rank sees them: on its own columns. */

import { type Model, type ModelRun, normOf } from "../../core/components/model.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import { stoppable } from "../../core/components/start-model.js";
import type { Treatment } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { stateOf } from "../../core/saving/component-state.js";
import { type Savable, savable } from "../../core/saving/savable.js";
import type { Window } from "../../cycling/sources/source.js";
import { defineTreatment, definitionOf } from "../../treatments/define-treatment.js";
import type { Columns } from "./columns.js";
import type { MemberBatches } from "./member-batches.js";

/** One rank's part in a run. */
export interface Rank {
  /** The ordinary backend, for work on whole states. */
  readonly backend: Backend;
  readonly columns: Columns;
  readonly batches: MemberBatches;
  /** The ensembles that are held as columns. */
  readonly held: WeakSet<Ensemble>;
}

/** Member 0 of a batch draws the numbers of member `first` of the ensemble. */
function batchContext<Given extends Context>(context: Given, { backend }: Rank, first: number): Given {
  const random: Context["random"] = (purpose, member = 0) => context.random(purpose, first + member);
  return { ...context, backend, random, firstMember: first };
}

/** The loop takes these errors for a blow-up, which is a result. One that other ranks have not seen must end the job. */
async function alone<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof EnsdaError && ["ENSDA_NUMERICAL", "ENSDA_BLEW_UP"].includes(cause.code))) throw cause;
    throw new EnsdaError("ENSDA_COMPONENT_FAILED", cause.message, { cause });
  }
}

function memoryOfBatches({ name }: Model, memories: Readonly<Record<string, Savable>>): Savable {
  const { save, restore } = savable(memories);
  return {
    save,
    restore(state) {
      const isOfOtherBatches = Object.keys(state).some((key) => !memories[key.split("/")[0]]);
      if (isOfOtherBatches)
        refuse(`--mpi: ${name} saved its memory in other batches: resume with the same --threads as before`);
      restore(state);
    },
  };
}

/** Its locations and its norm are still those of the whole state, which is how `columnBackend` takes them. */
export function columnModel(model: Model, rank: Rank): Model {
  const { batches } = rank;
  const forecastBy =
    (runs: ReadonlyMap<number, ModelRun | undefined>): Model["forecast"] =>
    (held, context) => {
      // A resumed run draws no members, and so meets its ensemble here first.
      rank.held.add(held);
      return batches.update(held, (states, first) =>
        alone(() => (runs.get(first) ?? model).forecast(states, batchContext(context, rank, first))),
      );
    };
  const constrain: Model["constrain"] = (held, context) =>
    batches.update(held, (states, first) => alone(() => model.constrain?.(states, batchContext(context, rank, first))));
  return {
    name: model.name,
    size: rank.columns.elements.length,
    locations: model.locations,
    norm: normOf(model),
    magnitudeLimit: model.magnitudeLimit,
    concurrent: model.concurrent,
    forecast: forecastBy(new Map()),
    constrain: model.constrain && constrain,
    async start(setup) {
      const runs = new Map<number, ModelRun | undefined>();
      const memories: Record<string, Savable> = {};
      for (const { start, end } of batches.batches) {
        const run = await alone(() => model.start?.({ ...batchContext(setup, rank, start), members: end - start }));
        runs.set(start, run && stoppable(model.name, run, setup));
        memories[`members ${start} to ${end - 1}`] = stateOf(model.name, run ?? {});
      }
      return { forecast: forecastBy(runs), ...memoryOfBatches(model, memories) };
    },
  };
}

export function columnOperator(operator: ObservationOperator, rank: Rank): ObservationOperator {
  return (held, context) =>
    rank.batches.predict(held, (states, first) => alone(() => operator(states, batchContext(context, rank, first))));
}

export function columnWindow({ timeHours, legs, operator }: Window, rank: Rank): Window {
  return {
    timeHours,
    operator: columnOperator(operator, rank),
    legs: legs.map((leg) => ({
      ...leg,
      observed: leg.observed.map((each) => ({ ...each, operator: columnOperator(each.operator, rank) })),
    })),
  };
}

/** It trains on the whole model, and keeps this rank's elements of what it learns. */
export function columnTreatment(treatment: Treatment, model: Model, rank: Rank): Treatment {
  const { elements: heldElements, communicator } = rank.columns;
  const definition = definitionOf(treatment);
  return defineTreatment({
    ...definition,
    start: (setup) =>
      definition.start({
        ...setup,
        backend: rank.backend,
        model,
        heldElements,
        gatherFromRanks: communicator.allGather,
      }),
  });
}
