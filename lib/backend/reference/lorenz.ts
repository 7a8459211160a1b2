import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import { INTEGRATORS, type LorenzKernels, type LorenzParameters } from "../../core/kernels/lorenz.js";
import { solveOnRing } from "../../core/ring-solve.js";
import { STEPPERS, type Tendency } from "./ode.js";
import { Pacer } from "./pacer.js";

type System<Name> = Extract<LorenzParameters, { system: Name }>;

/** How one member's steps are taken, for a linearization to follow them. */
export interface Scheme {
  integrate(tendency: Tendency, state: Float64Array, step: number): void;
  afterWaves?(model: System<"slow-fast">): void;
}

export const lorenzKernels: LorenzKernels = {
  forecast: (model, ensemble, steps, noise, signal) =>
    lorenzForecast(model, ensemble, steps, noise, signal, () => ({ integrate: STEPPERS[model.integrator] })),
};

export async function lorenzForecast(
  model: LorenzParameters,
  ensemble: Ensemble,
  steps: number,
  noise: Ensemble | undefined,
  signal: AbortSignal | undefined,
  schemeFor: (member: Float64Array) => Scheme,
): Promise<void> {
  check.finiteEnsemble("ensemble", ensemble, { size: checkedSize(model) });
  check.integer("steps", steps, 0);
  const forcing = model.system === "lorenz-63" ? new Float64Array(0) : model.forcing.slice();
  const points = forcing.length;
  if (noise !== undefined) {
    if (points === 0) refuse("noise is only for a ring");
    check.finiteEnsemble("noise", noise, { members: ensemble.members, size: steps * points });
  }
  const pacer = new Pacer(signal, { ensemble, noise });
  for (let member = 0; member < ensemble.members; member++) {
    const scheme = schemeFor(memberOf(ensemble, member));
    for (let step = 0; step < steps; step++) {
      if (pacer.due) await pacer.pause();
      const forced = noise ? forcing.map((f, j) => f + noise.values[(member * steps + step) * points + j]) : forcing;
      advance(model, memberOf(ensemble, member), forced, scheme);
    }
  }
}

function advance(
  model: LorenzParameters,
  state: Float64Array,
  forcing: Float64Array,
  { integrate, afterWaves }: Scheme,
): void {
  if (model.system === "lorenz-63") {
    const { sigma, rho, beta } = model;
    const tendency: Tendency = ([x, y, z]) => Float64Array.of(sigma * (y - x), x * (rho - z) - y, x * y - beta * z);
    integrate(tendency, state, model.step);
  } else if (model.system === "lorenz-96") {
    integrate((x) => ringTendency(model, x, forcing), state, model.step);
  } else {
    const n = forcing.length;
    const [x, h, hDot] = [0, 1, 2].map((field) => state.subarray(field * n, (field + 1) * n));
    const tendency: Tendency = (slow) => coupledTendency(model, slow, h, forcing);
    integrate(tendency, x, model.step / 2);
    advanceWaves(model, x, h, hDot);
    afterWaves?.(model);
    integrate(tendency, x, model.step / 2);
  }
}

const around = (field: Float64Array, point: number): number => field[(point + field.length) % field.length];

function ringTendency(
  { damping, feedback }: System<"lorenz-96">,
  x: Float64Array,
  forcing: Float64Array,
): Float64Array {
  const rate = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) {
    rate[j] = around(x, j - 1) * (around(x, j + 1) - around(x, j - 2)) - damping * x[j] + forcing[j];
    if (feedback) rate[j] += feedback[j] * x[j];
  }
  return rate;
}

function coupledTendency(
  { eta, damping }: System<"slow-fast">,
  x: Float64Array,
  h: Float64Array,
  forcing: Float64Array,
): Float64Array {
  return x.map((value, j) => {
    const advection = around(x, j - 1) * (around(x, j + 1) - around(x, j - 2));
    const exchange = around(x, j - 1) * around(h, j + 1) - around(x, j - 2) * around(h, j - 1);
    return (1 - eta) * advection + eta * exchange - damping * value + forcing[j];
  });
}

/** The midpoint m of h solves (1 + c L) m = h + ½ Δt ḣ + c x, with c = (Δt / 2ε)². */
function advanceWaves(model: System<"slow-fast">, x: Float64Array, h: Float64Array, hDot: Float64Array): void {
  const { step, epsilon, alphaSquared } = model;
  const c = (step / (2 * epsilon)) ** 2;
  const right = h.map((value, j) => value + (step / 2) * hDot[j] + c * x[j]);
  const midpoint = solveOnRing(1 + c * (1 + 2 * alphaSquared), c * alphaSquared, right);
  for (let j = 0; j < h.length; j++) {
    hDot[j] = (4 * (midpoint[j] - h[j])) / step - hDot[j];
    h[j] = 2 * midpoint[j] - h[j];
  }
}

/** Checks a model, and returns the size of its members. */
function checkedSize(model: LorenzParameters): number {
  check.object("model", model);
  if (!INTEGRATORS.includes(model.integrator)) {
    refuse(`model.integrator must be one of ${INTEGRATORS.join(", ")}`);
  }
  check.finitePositive("model.step", model.step);
  if (model.system === "lorenz-63") {
    for (const key of ["sigma", "rho", "beta"] as const) check.finiteNumber(`model.${key}`, model[key]);
    return 3;
  }
  if (model.system !== "lorenz-96" && model.system !== "slow-fast") {
    refuse("model.system must be one of lorenz-63, lorenz-96, slow-fast");
  }
  check.finiteDoubles("model.forcing", model.forcing);
  check.finiteNumber("model.damping", model.damping);
  if (model.forcing.length < 4) refuse("model.forcing must have at least 4 values");
  if (model.system === "lorenz-96") {
    if (model.feedback !== undefined) check.finiteDoubles("model.feedback", model.feedback, model.forcing.length);
    return model.forcing.length;
  }
  for (const key of ["eta", "alphaSquared", "epsilon"] as const) check.finiteNumber(`model.${key}`, model[key]);
  check.positive("model.epsilon", model.epsilon);
  if (model.alphaSquared < 0) refuse("model.alphaSquared must not be negative");
  return 3 * model.forcing.length;
}
