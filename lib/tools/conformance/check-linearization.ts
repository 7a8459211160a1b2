import { z } from "zod";
import { createBackend } from "../../backend/create.js";
import { dotOf } from "../../core/arithmetic.js";
import type { Model } from "../../core/components/model.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import { type Context, createContext } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { LinearMap } from "../../core/linear-map.js";
import { numbersSchema } from "../../core/numbers.js";
import { objectWith, parseOptions } from "../../core/options.js";
import { callComponent } from "../../core/user-code.js";
import { operatorSchema } from "../../observations/given-observations.js";

/** Several pairs, since one dot product of random vectors can be near zero by chance. */
const PAIRS = 4;
const SCALES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
const TOLERANCES = { adjointError: 1e-12, tangentError: 1e-7, forecastError: 1e-10 };

export interface CheckLinearizationOptions {
  /** Give a model and the length of its forecast, or an operator. */
  model?: Model;
  hours?: number;
  /** When that forecast starts. Default 0. */
  startHours?: number;
  operator?: ObservationOperator;
  /** The state to linearize about. */
  state: ArrayLike<number>;
  /** The Taylor test's perturbation. Default: white noise with the state's root mean square. */
  direction?: ArrayLike<number>;
  /** Default 1. */
  seed?: number;
  backend?: Backend;
  signal?: AbortSignal;
}

export interface LinearizationCheck {
  readonly passed: boolean;
  /** The dot-product test: the relative difference of ⟨M a, b⟩ and ⟨a, Mᵀ b⟩. It passes up to 1e-12. */
  readonly adjointError: number;
  /** The least relative difference of the tangent from a centred finite difference. It passes up to 1e-7. */
  readonly tangentError: number;
  /** How far `linearize` leaves the state from the forecast, relatively. It passes up to 1e-10. 0 for an operator. */
  readonly forecastError: number;
  /** ‖f(x + α d) − f(x) − α M d‖ / ‖α M d‖ at each scale α. It falls in proportion to α, until rounding takes over. */
  readonly taylor: readonly { readonly scale: number; readonly error: number }[];
}

const schema = z.strictObject({
  model: objectWith<Model>("a model", "name", "size", "forecast").optional(),
  hours: z.number().positive().optional(),
  startHours: z.number().optional(),
  operator: operatorSchema.optional(),
  state: numbersSchema(),
  direction: numbersSchema().optional(),
  seed: z.int().min(0).default(1),
  backend: objectWith<Backend>("a backend", "info").optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

type Settings = z.output<typeof schema>;

/** A function with its derivative at one state, and its value there as the linearization found it. */
interface Subject {
  evaluate(state: Float64Array): Promise<Float64Array>;
  readonly value: Float64Array;
  readonly map: LinearMap;
}

function checkLength(name: string, values: Float64Array, length: number): void {
  if (values.length === length) return;
  refuseLength(`checkLinearization.${name}: expected ${length} values, got ${values.length}`);
}

async function modelSubject(model: Model, settings: Settings, context: Context): Promise<Subject> {
  const { hours, startHours = 0, state } = settings;
  if (hours === undefined) refuse("checkLinearization: a model needs hours, the length of its forecast");
  if (!model.linearize)
    refuse(`checkLinearization: ${model.name} has no "linearize": give it a tangent and an adjoint`);
  checkLength("state", state, model.size);
  const period = { ...context, startHours, hours };
  const value = state.slice();
  const linear = await model.linearize(singleMember(value), period);
  const copying = (sweep: "tangent" | "adjoint") => (from: Ensemble, to: Ensemble) => {
    to.values.set(from.values);
    return linear[sweep](to, context);
  };
  const evaluate = async (start: Float64Array) => {
    const end = start.slice();
    await (model.deterministic ?? model).forecast(singleMember(end), period);
    return end;
  };
  return { evaluate, value, map: { apply: copying("tangent"), adjoint: copying("adjoint") } };
}

async function subjectOf(settings: Settings, context: Context): Promise<Subject> {
  const { model, operator, state, hours, startHours } = settings;
  if (model && !operator) return modelSubject(model, settings, context);
  if (model || !operator) refuse("checkLinearization: expected either a model or an operator");
  if ((hours ?? startHours) !== undefined) refuse("checkLinearization: hours and startHours are for a model");
  if (!operator.linearize)
    refuse('checkLinearization: the operator has no "linearize": give it a tangent and an adjoint');
  const evaluate = async (at: Float64Array) => (await operator(singleMember(at), context)).values.slice();
  return { evaluate, value: await evaluate(state), map: await operator.linearize(singleMember(state), context) };
}

/** 0 where they are equal, even at zero. */
function relativeError(found: Float64Array, expected: Float64Array): number {
  const difference = found.map((value, index) => value - expected[index]);
  const squares = dotOf(difference, difference);
  return squares === 0 ? 0 : Math.sqrt(squares / dotOf(expected, expected));
}

async function dotProductError({ map, value }: Subject, size: number, context: Context): Promise<number> {
  const noise = (purpose: string, length: number): Ensemble => ({
    members: PAIRS,
    size: length,
    values: context.random(purpose).normals(PAIRS * length),
  });
  const [inputs, outputs] = [noise("inputs", size), noise("outputs", value.length)];
  const [forward, backward] = [emptyEnsemble(PAIRS, value.length), emptyEnsemble(PAIRS, size)];
  await map.apply(inputs, forward, context);
  await map.adjoint(outputs, backward, context);
  const products = (a: Ensemble, b: Ensemble) =>
    Float64Array.from({ length: PAIRS }, (_, pair) => dotOf(memberOf(a, pair), memberOf(b, pair)));
  return relativeError(products(inputs, backward), products(forward, outputs));
}

async function taylorTest(subject: Subject, state: Float64Array, direction: Float64Array, context: Context) {
  const tangent = new Float64Array(subject.value.length);
  await subject.map.apply(singleMember(direction), singleMember(tangent), context);
  const at = (scale: number) => subject.evaluate(state.map((value, index) => value + scale * direction[index]));
  const slopeError = (from: Float64Array, to: Float64Array, run: number) => {
    const slope = to.map((value, index) => (value - from[index]) / run);
    return relativeError(slope, tangent);
  };
  const centre = await at(0);
  const taylor: { scale: number; error: number }[] = [];
  let tangentError = Number.POSITIVE_INFINITY;
  for (const scale of SCALES) {
    const ahead = await at(scale);
    taylor.push({ scale, error: slopeError(centre, ahead, scale) });
    const centred = slopeError(await at(-scale), ahead, 2 * scale);
    if (centred < tangentError) tangentError = centred;
  }
  return { tangentError, forecastError: relativeError(subject.value, centre), taylor };
}

/** The dot-product test of an adjoint and the Taylor test of a tangent-linear, for a model or an observation operator. */
export async function checkLinearization(options: CheckLinearizationOptions): Promise<LinearizationCheck> {
  const settings = parseOptions("checkLinearization", schema, options);
  const { state, backend = createBackend(), seed, signal } = settings;
  const context = createContext(backend, seed, 0, signal);
  const typical = Math.sqrt(dotOf(state, state) / state.length) || 1;
  const noise = context.random("direction").normals(state.length);
  const direction = settings.direction ?? noise.map((value) => typical * value);
  checkLength("direction", direction, state.length);
  if (direction.every((value) => value === 0))
    refuse("checkLinearization: a direction that is zero, or empty, tests nothing");
  return callComponent(settings.model?.name ?? "the observation operator", context, async () => {
    const subject = await subjectOf(settings, context);
    if (!subject.value.every(Number.isFinite)) {
      throw new EnsdaError(
        "ENSDA_NOT_FINITE",
        "checkLinearization: the forecast or prediction from this state is not finite",
      );
    }
    const adjointError = await dotProductError(subject, state.length, context);
    const { tangentError, forecastError, taylor } = await taylorTest(subject, state, direction, context);
    const passed =
      adjointError <= TOLERANCES.adjointError &&
      tangentError <= TOLERANCES.tangentError &&
      forecastError <= TOLERANCES.forecastError;
    return { passed, adjointError, tangentError, forecastError, taylor };
  });
}
