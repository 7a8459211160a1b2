/** A linearized forecast is a list of linear steps, each with its transpose. */

import { type Ensemble, memberOf } from "../../../core/ensemble.js";
import * as check from "../../../core/kernels/argument-checks.js";
import type { ForecastDerivative } from "../../../core/kernels/linear.js";
import { Pacer } from "../pacer.js";
import { plus } from "../rows.js";

/** Neither function changes its argument. */
export interface Linear {
  tangent(change: Float64Array): Float64Array;
  adjoint(sensitivity: Float64Array): Float64Array;
}

export function scaled(factor: number, values: Float64Array): Float64Array {
  return values.map((value) => factor * value);
}

/** The parts in order, the first applied first. */
export function chain(...parts: readonly Linear[]): Linear {
  return {
    tangent: (change) => parts.reduce((values, part) => part.tangent(values), change),
    adjoint: (sensitivity) => parts.reduceRight((values, part) => part.adjoint(values), sensitivity),
  };
}

const WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
/** How far along the step each stage lies, by the tendency of the one before. */
const REACHES = [0, 1 / 2, 1 / 2, 1];

/** An RK4 step, from the Jacobians at its four stages. `held` is that of a tendency found at the start of the step. */
export function rungeKuttaDerivative(jacobians: readonly Linear[], step: number, held?: Linear): Linear {
  return {
    tangent(start) {
      let end = start;
      let rate = start;
      for (const [stage, jacobian] of jacobians.entries()) {
        rate = jacobian.tangent(plus(start, REACHES[stage] * step, rate));
        if (held) rate = plus(rate, 1, held.tangent(start));
        end = plus(end, WEIGHTS[stage] * step, rate);
      }
      return end;
    },
    adjoint(end) {
      let start = end;
      let fromLaterStage = scaled(0, end);
      for (let stage = jacobians.length - 1; stage >= 0; stage--) {
        const byRate = plus(fromLaterStage, WEIGHTS[stage] * step, end);
        const byStage = jacobians[stage].adjoint(byRate);
        start = plus(start, 1, byStage);
        if (held) start = plus(start, 1, held.adjoint(byRate));
        fromLaterStage = scaled(REACHES[stage] * step, byStage);
      }
      return start;
    },
  };
}

/** Checks a batch against the members that were linearized about. */
export function checkBatch(name: string, batch: Ensemble, about: readonly unknown[], size: number): void {
  check.finiteEnsemble(name, batch, { size, members: about.length === 1 ? undefined : about.length });
}

/** From each member's steps. */
export function derivativeFrom(tapes: readonly (readonly Linear[])[], size: number): ForecastDerivative {
  const sweep = (direction: keyof Linear) => async (ensemble: Ensemble, signal?: AbortSignal) => {
    checkBatch("ensemble", ensemble, tapes, size);
    const pacer = new Pacer(signal, { ensemble });
    for (let member = 0; member < ensemble.members; member++) {
      const tape = tapes[member % tapes.length];
      let values: Float64Array = memberOf(ensemble, member).slice();
      for (const step of direction === "tangent" ? tape : tape.toReversed()) {
        values = step[direction](values);
        if (pacer.due) await pacer.pause();
      }
      memberOf(ensemble, member).set(values);
    }
  };
  return { tangent: sweep("tangent"), adjoint: sweep("adjoint") };
}
