import type { ResolvedConfig } from "../../config/config.js";
import type { Model } from "../../core/components/model.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, storeMember } from "../../core/ensemble.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import { MemberInspection } from "../../core/given-ensemble.js";
import { nearTruthMember, OWNER } from "../../cycling/initial-ensemble.js";
import { laggedStates } from "../../cycling/lagged-start.js";
import type { ObservationSource } from "../../cycling/sources/source.js";
import { climateStates } from "../../models/free-run.js";
import { statesIn } from "../../models/state-files.js";
import { columnModel, type Rank } from "../../parallel/columns/column-components.js";
import { checkSameValues } from "../../parallel/ranks/agreement.js";

/** The whole model, and how a config says to start it. */
export interface Start {
  readonly model: Model;
  readonly source: ObservationSource;
  readonly given: ResolvedConfig["initialEnsemble"];
}

async function* initialStates(
  { model, source, given }: Start,
  members: number,
  context: Context,
): AsyncGenerator<Float64Array> {
  if (typeof given === "string") return yield* statesIn(given, model, members);
  if (given === undefined) {
    if (source.drawMembers) refuse("--mpi: members drawn from a reanalysis are read whole: give an initialEnsemble");
    if (!model.climate)
      refuse(`--mpi: ${model.name} has no "climate" to draw members from, so give an initialEnsemble`);
    return yield* climateStates(model, members, context);
  }
  const truth = await source.initialTruth?.(context);
  if (!truth) refuse(`--mpi: ${Object.keys(given)} needs a twin experiment, and recorded observations have no truth`);
  if ("lagHours" in given) return yield* laggedStates(model, members, { truth, ...given }, context);
  for (let member = 0; member < members; member++)
    yield nearTruthMember(truth, given, context.random("member", member));
}

/**
 * The initial members may come one after another from a single run. So every rank makes them all, and keeps its elements.
 * Returns warnings of doubtful members.
 */
export async function fillInitialColumns(
  columns: Ensemble,
  start: Start,
  rank: Rank,
  context: Context,
): Promise<string[]> {
  rank.held.add(columns);
  const inspection =
    typeof start.given === "string" ? new MemberInspection(OWNER, start.model, columns.members) : undefined;
  let member = 0;
  for await (const state of initialStates(start, columns.members, { ...context, backend: rank.backend })) {
    inspection?.add(member, state);
    storeMember(columns, member++, state, rank.columns.elements);
    if (member === columns.members) await checkSameValues(rank.columns.communicator, "initial members", state);
  }
  if (typeof start.given !== "object") return inspection?.finish() ?? [];
  // A state plus a perturbation need not be a state that the model can hold.
  await columnModel(start.model, rank).constrain?.(columns, context);
  const unbounded = await context.backend.ensembles.firstUnboundedMember(columns, Number.MAX_VALUE);
  if (unbounded >= 0) throw new EnsdaError("ENSDA_NOT_FINITE", `initialEnsemble: member ${unbounded} is not finite`);
  return [];
}
