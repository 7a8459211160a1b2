import type { LinearKernels } from "../../../core/kernels/linear.js";
import type { Integrator, LorenzParameters } from "../../../core/kernels/lorenz.js";
import { solveOnRing } from "../../../core/ring-solve.js";
import { lorenzForecast, type Scheme } from "../lorenz.js";
import { STEPPERS } from "../ode.js";
import { plus } from "../rows.js";
import { split } from "../sphere.js";
import { joined, mixing, type Term } from "./sphere-maps.js";
import { derivativeFrom, type Linear, rungeKuttaDerivative, scaled } from "./tape.js";

const MOST_ITERATIONS = 200;
const SQUARED_TOLERANCE = 1e-29;

/** Of the tendency at `x`, with respect to the whole member. The waves of `member` are held. */
function jacobianTerms(model: LorenzParameters, x: Float64Array, member: Float64Array): Term[] {
  if (model.system === "lorenz-63") {
    const { sigma, rho, beta } = model;
    const rows = [
      [-sigma, sigma, 0],
      [rho - x[2], -1, -x[0]],
      [x[1], x[0], -beta],
    ];
    return rows.flatMap((values, row) => values.map((value, column): Term => [row, value, column]));
  }
  const n = x.length;
  const eta = model.system === "slow-fast" ? model.eta : 0;
  const w = model.system === "slow-fast" ? x.map((value, j) => (1 - eta) * value + eta * member[n + j]) : x;
  const terms: Term[] = [];
  for (let j = 0; j < n; j++) {
    const [twoBack, back, ahead] = [(j + n - 2) % n, (j + n - 1) % n, (j + 1) % n];
    const feedback = (model.system === "lorenz-96" && model.feedback?.[j]) || 0;
    terms.push([j, w[ahead], back], [j, -w[back], twoBack], [j, feedback - model.damping, j]);
    terms.push([j, (1 - eta) * x[back], ahead], [j, -(1 - eta) * x[twoBack], back]);
    if (eta !== 0) terms.push([j, eta * x[back], n + ahead], [j, -eta * x[twoBack], n + back]);
  }
  return terms;
}

/** 2 (1 − ½ Δt J)⁻¹ − 1, by the forecast's iteration taken down to rounding. */
function midpointDerivative(jacobian: Linear, step: number): Linear {
  const squares = (values: Float64Array) => values.reduce((sum, value) => sum + value * value, 0);
  const solve = (multiply: Linear["tangent"]) => (start: Float64Array) => {
    let midpoint = start;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const previous = midpoint;
      midpoint = plus(start, step / 2, multiply(previous));
      const hasConverged = squares(plus(midpoint, -1, previous)) <= SQUARED_TOLERANCE * squares(start);
      if (hasConverged) return plus(scaled(2, midpoint), -1, start);
    }
    return scaled(Number.NaN, start);
  };
  return { tangent: solve(jacobian.tangent), adjoint: solve(jacobian.adjoint) };
}

/** The waves' step is linear already. Its matrix 1 + c L is symmetric. */
function wavesDerivative({ step, epsilon, alphaSquared }: Extract<LorenzParameters, { system: "slow-fast" }>): Linear {
  const c = (step / (2 * epsilon)) ** 2;
  const solve = (right: Float64Array) => solveOnRing(1 + c * (1 + 2 * alphaSquared), c * alphaSquared, right);
  return {
    tangent(change) {
      const [x, h, hDot] = split(change, 3);
      const midpoint = solve(plus(plus(h, step / 2, hDot), c, x));
      return joined([x, plus(scaled(2, midpoint), -1, h), plus(scaled(4 / step, plus(midpoint, -1, h)), -1, hDot)]);
    },
    adjoint(sensitivity) {
      const [x, h, hDot] = split(sensitivity, 3);
      const right = solve(plus(scaled(2, h), 4 / step, hDot));
      return joined([
        plus(x, c, right),
        plus(plus(right, -1, h), -4 / step, hDot),
        plus(scaled(step / 2, right), -1, hDot),
      ]);
    },
  };
}

/** Steps as the forecast does, and adds each part's derivative to `tape`. */
function recordingScheme(model: LorenzParameters, member: Float64Array, tape: Linear[]): Scheme {
  const derivatives: Record<Integrator, (visited: Float64Array[], step: number) => Linear> = {
    rk4: (stages, step) => rungeKuttaDerivative(stages.slice(0, 4).map(jacobianAt), step),
    "implicit-midpoint": (visited, step) =>
      midpointDerivative(jacobianAt(scaled(0.5, plus(visited[0], 1, visited[visited.length - 1]))), step),
  };
  const jacobianAt = (x: Float64Array) => mixing(member.length, member.length, jacobianTerms(model, x, member));
  return {
    integrate(tendency, state, step) {
      const visited: Float64Array[] = [];
      const watched = (x: Float64Array) => {
        visited.push(x.slice());
        return tendency(x);
      };
      STEPPERS[model.integrator](watched, state, step);
      tape.push(derivatives[model.integrator]([...visited, state], step));
    },
    afterWaves: (slowFast) => tape.push(wavesDerivative(slowFast)),
  };
}

export const linearLorenz: LinearKernels["lorenz"] = async (model, ensemble, steps, noise, signal) => {
  const tapes: Linear[][] = [];
  await lorenzForecast(model, ensemble, steps, noise, signal, (member) => {
    tapes.push([]);
    return recordingScheme(model, member, tapes[tapes.length - 1]);
  });
  return derivativeFrom(tapes, ensemble.size);
};
