import { setImmediate as nextTurn } from "node:timers/promises";
import { z } from "zod";
import { dotOf } from "../core/arithmetic.js";
import { checkBounded } from "../core/blow-up.js";
import type { Model } from "../core/components/model.js";
import { type Context, createContext, scopedContext } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../core/ensemble.js";
import { refuse, throwIfAborted } from "../core/errors.js";
import { numbersSchema } from "../core/numbers.js";
import { parseOptions } from "../core/options.js";
import { callComponent } from "../core/user-code.js";
import { type ExecutionOptions, executionShape, modelSchema, seedSchema } from "../cycling/experiment.js";
import { BATCHES, BatchMean } from "../diagnostics/batch-mean.js";
import type { Interval } from "../diagnostics/student-t.js";
import { kaplanYorkeDimension, orthonormalize } from "../diagnostics/tangent-basis.js";
import type { MeanWithInterval } from "../diagnostics/time-mean.js";
import { spunUpState } from "../models/free-run.js";
import { raisedToSteps } from "./model-climate.js";

export interface LyapunovOptions extends ExecutionOptions {
  /** A deterministic one. */
  model: Model;
  /** How many of the leading exponents. Default: all, for a model of up to 200 elements. */
  count?: number;
  /** The time between orthonormalizations. Default: 6, raised to whole time steps. */
  intervalHours?: number;
  /** Intervals that are averaged. Default 10000. */
  cycles?: number;
  /** Intervals run first, for the vectors to settle. Default: a tenth of `cycles`. */
  spinup?: number;
  /** Exponents are rates per this many hours. Default 1; a Lorenz time unit is 120. */
  perHours?: number;
  /** The length of the finite differences, relative to the state's. Default 1e-7. */
  perturbation?: number;
  /** Default: a state of the model's climate. */
  initialState?: ArrayLike<number>;
  seed?: number;
}

export interface LyapunovSpectrum {
  /** Largest first. */
  readonly exponents: readonly number[];
  /** 95%, one for each exponent. */
  readonly intervals: readonly Interval[];
  /** Of a whole spectrum, this is the mean trace of the Jacobian. */
  readonly sum: MeanWithInterval;
  /** Absent if too few exponents were asked for to find it. */
  readonly kaplanYorkeDimension?: number;
  readonly perHours: number;
}

const optionsSchema = z.strictObject({
  model: modelSchema,
  count: z.int().min(1).optional(),
  intervalHours: z.number().positive().optional(),
  cycles: z.int().min(BATCHES).max(1e9).default(10_000),
  spinup: z.int().min(0).max(1e9).optional(),
  perHours: z.number().positive().default(1),
  perturbation: z.number().min(1e-12).max(0.01).default(1e-7),
  initialState: numbersSchema().optional(),
  seed: seedSchema,
  ...executionShape,
});
type Settings = z.output<typeof optionsSchema> & { intervalHours: number };

const MOST_EXPONENTS_BY_DEFAULT = 200;
const LONGEST_TURN_MS = 20;

const lengthOf = (state: Float64Array): number => Math.sqrt(dotOf(state, state));

function countOf({ model: { name, size }, count }: Settings): number {
  if (count === undefined && size > MOST_EXPONENTS_BY_DEFAULT)
    refuse(`lyapunovSpectrum: ${name} has ${size} elements, so give a "count" of exponents`);
  if (count !== undefined && count > size)
    refuse(`lyapunovSpectrum: ${name} has only ${size} exponents, but "count" is ${count}`);
  return count ?? size;
}

async function startingState({ model, initialState }: Settings, context: Context): Promise<Float64Array> {
  if (!initialState && !model.climate)
    refuse(`lyapunovSpectrum: ${model.name} has no "climate" to start from, so give an "initialState"`);
  const state = initialState ?? (await spunUpState(model, scopedContext(context, "start")));
  if (state.length !== model.size)
    refuse(`lyapunovSpectrum: "initialState" has ${state.length} values, but ${model.name} has ${model.size}`);
  return state;
}

async function forecast({ model, intervalHours: hours }: Settings, states: Ensemble, context: Context): Promise<void> {
  const startHours = (context.cycle - 1) * hours;
  await callComponent(model.name, context, () => model.forecast(states, { ...context, startHours, hours }));
  await checkBounded(model, states, "forecast", context);
}

/** Noise would swamp the tiny differences, and pass for enormous growth. */
async function checkDeterministic(settings: Settings, state: Float64Array, context: Context): Promise<void> {
  if (settings.model.start)
    refuse(`lyapunovSpectrum: ${settings.model.name} remembers more than its state, so its state has no spectrum`);
  const twins = emptyEnsemble(2, state.length);
  twins.values.set(state);
  twins.values.set(state, state.length);
  await forecast(settings, twins, context);
  const [first, second] = [memberOf(twins, 0), memberOf(twins, 1)];
  if (lengthOf(first.map((value, index) => value - second[index])) <= 1e-14 * lengthOf(first)) return;
  refuse(
    `lyapunovSpectrum: ${settings.model.name} is not deterministic: two forecasts of one state differ. Turn its noise off`,
  );
}

/** Advances member 0 of `states`, and with it the basis. Returns how much each vector grew beyond the earlier ones. */
async function advanceBasis(settings: Settings, states: Ensemble, basis: Ensemble, context: Context) {
  const { size, values } = states;
  const step = settings.perturbation * (lengthOf(memberOf(states, 0)) || 1);
  for (let start = 0; start < basis.values.length; start += size) {
    for (let at = 0; at < size; at++) values[size + start + at] = values[at] + step * basis.values[start + at];
  }
  await forecast(settings, states, context);
  for (let start = 0; start < basis.values.length; start += size) {
    for (let at = 0; at < size; at++) basis.values[start + at] = (values[size + start + at] - values[at]) / step;
  }
  const growths = orthonormalize(basis);
  // The differences carry the state's rounding, and a second-order error from the fastest-growing direction.
  const rounding = (Number.EPSILON * lengthOf(memberOf(states, 0))) / step;
  const noise = Math.max(rounding, settings.perturbation * growths[0] ** 2);
  const lost = growths.findIndex((growth) => !(growth > 30 * noise));
  if (lost < 0) return growths;
  const remedy = lost > 0 ? `Shorten "intervalHours", or give a "count" of ${lost} or less` : 'Shorten "intervalHours"';
  return refuse(
    `lyapunovSpectrum: exponent ${lost + 1} is beyond what finite differences resolve over ${settings.intervalHours} h. ${remedy}`,
  );
}

/** Lyapunov exponents by the method of Benettin et al. (1980). Finite differences stand in for a tangent linear model. */
export async function lyapunovSpectrum(options: LyapunovOptions): Promise<LyapunovSpectrum> {
  const given = parseOptions("lyapunovSpectrum", optionsSchema, options);
  const settings = { ...given, intervalHours: given.intervalHours ?? raisedToSteps(given.model, 6) };
  const { model, backend, seed, signal, cycles, spinup = Math.ceil(cycles / 10) } = settings;
  const count = countOf(settings);
  const contextOf = (cycle: number) => createContext(backend, seed, cycle, signal);
  const states = sharedEnsemble(count + 1, model.size);
  states.values.set(await startingState(settings, contextOf(0)));
  await checkDeterministic(settings, memberOf(states, 0), contextOf(1));
  const random = contextOf(0).random("basis");
  const basis = { members: count, size: model.size, values: random.normals(count * model.size) };
  orthonormalize(basis);
  const rates = Array.from({ length: count }, () => new BatchMean(cycles));
  const sum = new BatchMean(cycles);
  let turnStartMs = performance.now();
  for (let cycle = 1; cycle <= spinup + cycles; cycle++) {
    if (performance.now() - turnStartMs > LONGEST_TURN_MS) {
      await nextTurn();
      turnStartMs = performance.now();
    }
    throwIfAborted(signal);
    const growths = await advanceBasis(settings, states, basis, contextOf(cycle));
    if (cycle <= spinup) continue;
    const local = growths.map((growth) => (Math.log(growth) * settings.perHours) / settings.intervalHours);
    for (const [index, rate] of local.entries()) rates[index].add(rate);
    sum.add(local.reduce((total, rate) => total + rate, 0));
  }
  const sorted = rates.map((rate) => rate.summary()).sort((first, second) => second.mean - first.mean);
  const [exponents, intervals] = [sorted.map(({ mean }) => mean), sorted.map(({ interval }) => interval)];
  const dimension = kaplanYorkeDimension(exponents, model.size);
  return { exponents, intervals, sum: sum.summary(), kaplanYorkeDimension: dimension, perHours: settings.perHours };
}
