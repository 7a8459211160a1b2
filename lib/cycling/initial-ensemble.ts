import { z } from "zod";
import type { Model } from "../core/components/model.js";
import { constrain } from "../core/components/start-model.js";
import type { Context } from "../core/context.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import { checkFinite, inspectMembers, statesSchema } from "../core/given-ensemble.js";
import { isNumberList } from "../core/numbers.js";
import { parseOptions } from "../core/options.js";
import type { RandomStream } from "../core/random.js";
import { type ConfigPart, type SharedWork, unshared } from "../core/shared-work.js";
import { blamed } from "../core/user-code.js";
import { drawFromClimate } from "../models/free-run.js";
import { laggedStates } from "./lagged-start.js";
import type { ObservationSource } from "./sources/source.js";

export type MemberDraw = (random: RandomStream, member: number) => ArrayLike<number>;

/** For a twin experiment: each member is the truth plus white noise of this standard deviation, in the state's units. */
export interface AroundTruth {
  aroundTruthSd: number;
}

export const aroundTruthSchema = z.strictObject({ aroundTruthSd: z.number().positive() });

/** For a twin experiment: the members' mean is this many hours ahead of the truth, and their spread is to match. */
export interface LaggedTruth {
  lagHours: number;
}

export const laggedTruthSchema = z.strictObject({ lagHours: z.number().positive() });

/** The members at time 0, which are copied; a function that makes each from its own random stream; or a start near the truth. */
export type InitialEnsemble = Ensemble | MemberDraw | AroundTruth | LaggedTruth;

export const isNearTruth = (given: object): given is AroundTruth | LaggedTruth =>
  "aroundTruthSd" in given || "lagHours" in given;

export const initialEnsembleSchema = z.custom<InitialEnsemble>(
  (value) =>
    typeof value === "function" ||
    (typeof value === "object" && value !== null && ("members" in value || isNearTruth(value))),
  {
    error: "expected { members, size, values }, { aroundTruthSd }, { lagHours }, or a function that returns one member",
  },
);

export const OWNER = "experiment.initialEnsemble";

function drawMembers(draw: MemberDraw, ensemble: Ensemble, context: Context): void {
  for (let member = 0; member < ensemble.members; member++) {
    try {
      const state = draw(context.random("member", member), member);
      if (!isNumberList(state) || state.length !== ensemble.size) {
        refuseLength(`${OWNER}: member ${member} is not a list of ${ensemble.size} numbers`);
      }
      memberOf(ensemble, member).set(state);
    } catch (error) {
      throw blamed(error, { component: OWNER, cycle: 0, member });
    }
  }
}

function copyMembers(given: Ensemble, ensemble: Ensemble): void {
  const { members, size, values } = parseOptions(OWNER, statesSchema(1), given);
  if (members !== ensemble.members || size !== ensemble.size) {
    const message = `${OWNER}: expected ${ensemble.members} members of ${ensemble.size} values, got ${members} of ${size}`;
    refuseLength(message);
  }
  ensemble.values.set(values);
}

export function nearTruthMember(
  truth: Float64Array,
  { aroundTruthSd }: AroundTruth,
  random: RandomStream,
): Float64Array {
  return truth.map((value) => value + aroundTruthSd * random.normal());
}

/** What of an experiment decides its first members. */
interface Start {
  readonly model: Model;
  readonly initialEnsemble?: InitialEnsemble;
  readonly sharedWork?: SharedWork;
}

async function scatterAroundTruth(
  given: AroundTruth | LaggedTruth,
  ensemble: Ensemble,
  { model, sharedWork }: Start,
  source: ObservationSource,
  context: Context,
): Promise<void> {
  const start =
    "lagHours" in given ? parseOptions(OWNER, laggedTruthSchema, given) : parseOptions(OWNER, aroundTruthSchema, given);
  const truth = await source.initialTruth?.(context);
  if (!truth) {
    refuse(`${OWNER}: ${Object.keys(start)} needs a twin experiment, and recorded observations have no truth`);
  }
  if ("lagHours" in start) {
    const states = laggedStates(model, ensemble.members, { truth, ...start }, context);
    const fill = async () => {
      let member = 0;
      for await (const state of states) memberOf(ensemble, member++).set(state);
    };
    await fillShared(ensemble, fill, sharedWork, ["truth", "model", "members", "initialTruth", "initialEnsemble"]);
  } else {
    drawMembers((random) => nearTruthMember(truth, start, random), ensemble, context);
  }
  // A state plus a perturbation need not be a state that the model can hold.
  await constrain(model, ensemble, context);
}

async function fillShared(
  ensemble: Ensemble,
  fill: () => Promise<void>,
  work: SharedWork | undefined,
  dependsOn: readonly ConfigPart[],
): Promise<void> {
  const draw = async () => {
    await fill();
    return { values: ensemble.values };
  };
  const { values } = await (work?.share ?? unshared)("initial ensemble", draw, dependsOn);
  if (values !== ensemble.values) ensemble.values.set(values);
}

/** Fills the ensemble that cycling starts from: as given, or else from the model's climate. */
export async function fillInitialEnsemble(
  ensemble: Ensemble,
  start: Start,
  source: ObservationSource,
  context: Context,
): Promise<void> {
  const { model, initialEnsemble: given, sharedWork } = start;
  if (given === undefined) {
    if (source.drawMembers) return source.drawMembers(ensemble, context);
    if (model.climate)
      return fillShared(ensemble, () => drawFromClimate(model, ensemble, context), sharedWork, ["model", "members"]);
    refuse(`${OWNER}: ${model.name} has no "climate" to draw members from, so give them`);
  }
  if (typeof given === "function") drawMembers(given, ensemble, context);
  else if (isNearTruth(given)) await scatterAroundTruth(given, ensemble, start, source, context);
  else copyMembers(given, ensemble);
  await checkFinite(OWNER, ensemble, context.backend);
}

/** Refuses a wild one among members that the user gave, and returns warnings of doubtful ones. */
export function inspectInitialEnsemble(ensemble: Ensemble, model: Model, given: InitialEnsemble | undefined): string[] {
  const isOwn = typeof given === "function" || (given !== undefined && !isNearTruth(given));
  return isOwn ? inspectMembers(OWNER, ensemble, model) : [];
}
