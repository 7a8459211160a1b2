import { z } from "zod";
import type { MembersContext, Model } from "../../core/components/model.js";
import { startModel } from "../../core/components/start-model.js";
import { type Context, createContext } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError, refuse, refuseLength, throwIfAborted } from "../../core/errors.js";
import { statesSchema } from "../../core/given-ensemble.js";
import { parseOptions } from "../../core/options.js";
import { arrayState, stateOf } from "../../core/saving/component-state.js";
import { savable } from "../../core/saving/savable.js";
import { layoutSize } from "../../core/state/layout.js";
import { type ExecutionOptions, executionShape, modelSchema, seedSchema } from "../../cycling/experiment.js";
import { drawFromClimate } from "../../models/free-run.js";
import { type CheckLinearizationOptions, checkLinearization } from "./check-linearization.js";
import { type Conformance, conformance, unlessSame } from "./findings.js";
import { type Start, Trial, using } from "./instances.js";

const FORECASTS = 4;

export interface TrialStates extends ExecutionOptions {
  /** Two different states or more. Default: three from the model's climate. */
  states?: Ensemble;
  /** Default 1. */
  seed?: number;
}

export const trialShape = { states: statesSchema(2).optional(), seed: seedSchema, ...executionShape };

export async function statesOf(model: Model, given: Ensemble | undefined, context: Context): Promise<Ensemble> {
  if (given && given.size !== model.size) refuseLength(`states: expected ${model.size} values each, got ${given.size}`);
  if (given) return given;
  if (!model.climate) refuse(`states: ${model.name} has no "climate" to draw them from, so give them`);
  const states = emptyEnsemble(3, model.size);
  await drawFromClimate(model, states, context);
  return states;
}

/** A copy of the members from `first` on. */
export function membersFrom(first: number, { members, size, values }: Ensemble): Ensemble {
  return { members: members - first, size, values: values.slice(first * size) };
}

/** As a rank has it, for a batch of members that starts at `first`. */
export function batchContext(first: number, context: Context): MembersContext {
  return { ...context, firstMember: first, random: (purpose, member = 0) => context.random(purpose, first + member) };
}

export async function linearizationFault(options: CheckLinearizationOptions): Promise<string | undefined> {
  const { passed, adjointError, tangentError, forecastError } = await checkLinearization(options);
  const [adjoint, tangent, forecast] = [adjointError, tangentError, forecastError].map((error) =>
    error.toExponential(1),
  );
  return passed ? undefined : `relative errors: adjoint ${adjoint}, tangent ${tangent}, forecast ${forecast}`;
}

const schema = z.strictObject({ hours: z.number().positive().optional(), ...trialShape });

/** Makes four forecasts of `hours` each. Default: two of the model's steps, or 6 hours if it states none. */
export async function checkModel(model: Model, options: TrialStates & { hours?: number } = {}): Promise<Conformance> {
  const { stepHours = 3 } = parseOptions("checkModel: the model", modelSchema, model);
  const { hours = 2 * stepHours, states: given, ...execution } = parseOptions("checkModel", schema, options);
  const contextAt = (cycle: number, seed = 0) =>
    createContext(execution.backend, execution.seed + seed, cycle, execution.signal);
  const states = await statesOf(model, given, contextAt(0));

  const startOf =
    (subject: Model, first = 0): Start =>
    async ({ seed, done }) => {
      const ensemble = membersFrom(first, states);
      const run = await startModel(subject, ensemble.members, batchContext(first, contextAt(0, seed)));
      const memory = savable({ states: arrayState("the states", ensemble.values), model: stateOf(subject.name, run) });
      let cycle = done;
      const step = async () => {
        throwIfAborted(execution.signal);
        const startHours = hours * cycle++;
        await run.forecast(ensemble, { ...batchContext(first, contextAt(cycle, seed)), startHours, hours });
        if (ensemble.values.every(Number.isFinite)) return { states: ensemble.values.slice() };
        throw new EnsdaError("ENSDA_NOT_FINITE", `forecast ${cycle} is not finite`);
      };
      return { ...memory, step, stop: run.stop };
    };
  const trial = new Trial(startOf(model), FORECASTS);

  return conformance(model.name, {
    ...trial.checks,
    "independent members": async () =>
      model.independentMembers
        ? trial.against(startOf(model, 1), "without member 0", (snapshot) => ({
            states: (snapshot.states as Float64Array).slice(model.size - states.values.length),
          }))
        : { skipped: 'it does not declare "independentMembers"' },
    "overlapping calls": async () =>
      model.concurrent
        ? trial.beside(
            "during another forecast",
            async (ours, other) => (await Promise.all([ours.step(), other.step()]))[0],
          )
        : { skipped: 'it does not declare "concurrent"' },
    async "no random forcing"() {
      const { deterministic } = model;
      if (!deterministic) return { skipped: 'it has no "deterministic"' };
      const forecast = (seed: number) => using(startOf(deterministic)({ seed, done: 0 }), ({ step }) => step());
      return unlessSame(await forecast(0), await forecast(1), 'its "deterministic" model depends on the seed');
    },
    linearization: async () =>
      model.linearize
        ? linearizationFault({ model, hours, state: memberOf(states, 0), ...execution })
        : { skipped: 'it has no "linearize"' },
    async "inputs unchanged"() {
      const { derived, spectrum, measures } = model;
      if (!(derived || spectrum || measures)) return { skipped: 'it has no "derived", "spectrum" or "measures"' };
      const shown = membersFrom(0, states);
      await derived?.compute(shown, emptyEnsemble(shown.members, layoutSize(derived.layout)), contextAt(1));
      await spectrum?.power(shown, contextAt(1));
      for (const measure of Object.values(measures ?? {})) measure(memberOf(shown, 0));
      return unlessSame(shown.values, states.values, 'its "derived", "spectrum" or "measures" changed the states');
    },
    async stop() {
      // Not by `startModel`, which makes only a warning of a failure to stop.
      const other = await model.start?.({ ...contextAt(0, 1), members: states.members });
      if (!other?.stop) return { skipped: 'its instances have no "stop"' };
      const startThenStop: Start = async (variant) => {
        const ours = await startOf(model)(variant);
        const stopping = Promise.resolve().then(() => other.stop?.());
        return { ...ours, step: () => stopping.then(ours.step) };
      };
      return trial.against(startThenStop, "once another instance had stopped");
    },
  });
}
