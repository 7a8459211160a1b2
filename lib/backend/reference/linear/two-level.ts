import { type Ensemble, memberOf } from "../../../core/ensemble.js";
import { checkEnsemble, checkFiniteEnsemble, checkInteger } from "../../../core/kernels/argument-checks.js";
import type { LinearKernels } from "../../../core/kernels/linear.js";
import { Pacer } from "../pacer.js";
import { checkHeating } from "../stochastic.js";
import { checkModel, memberSize, rungeKuttaStep } from "../two-level.js";
import { TwoLevelDynamics } from "../two-level-dynamics.js";
import { MemberForcing } from "../two-level-forcing.js";
import { toGrid, toSpectral } from "../two-level-state.js";
import { chain, checkBatch, derivativeFrom, type Linear, rungeKuttaDerivative } from "./tape.js";
import { TwoLevelJacobians } from "./two-level-jacobians.js";

export const linearTwoLevel: LinearKernels["twoLevel"] = async (model, heating, ensemble, steps, signal) => {
  checkModel(model);
  checkFiniteEnsemble("ensemble", ensemble, { size: memberSize(model) });
  checkInteger("steps", steps, 0);
  if (heating !== undefined) checkHeating("heating", heating, model);
  const pacer = new Pacer(signal, { ensemble: ensemble.values });
  const dynamics = new TwoLevelDynamics(model);
  const jacobians = new TwoLevelJacobians(model, dynamics);
  const held = heating && jacobians.eddyHeating(heating.eddyPerSecond);
  const tapes: Linear[][] = [];
  for (let member = 0; member < ensemble.members; member++) {
    if (pacer.due) await pacer.pause();
    const state = toSpectral(dynamics.sphere, memberOf(ensemble, member));
    const forcing = heating && new MemberForcing(model, dynamics, { heating }, member);
    const tape = [jacobians.toSpectral];
    for (let step = 0; step < steps; step++) {
      const stages = await rungeKuttaStep(dynamics, state, model.stepSeconds, pacer, forcing?.tendency(state, step));
      tape.push(
        rungeKuttaDerivative(
          stages.map((stage) => jacobians.tendency(stage)),
          model.stepSeconds,
          held,
        ),
      );
    }
    tapes.push([...tape, jacobians.toGrid]);
    toGrid(dynamics.sphere, state, memberOf(ensemble, member));
  }
  return derivativeFrom(tapes, ensemble.size);
};

export const linearHeights: LinearKernels["heights"] = async (model, states, keeping) => {
  checkModel(model);
  checkFiniteEnsemble("ensemble", states, { size: memberSize(model) });
  const keepingPacer = new Pacer(keeping, { ensemble: states.values });
  const jacobians = new TwoLevelJacobians(model, new TwoLevelDynamics(model));
  const maps: Linear[] = [];
  for (let member = 0; member < states.members; member++) {
    if (keepingPacer.due) await keepingPacer.pause();
    maps.push(chain(jacobians.toSpectral, jacobians.heights(jacobians.toSpectral.tangent(memberOf(states, member)))));
  }
  const sizes = { ensemble: states.size, heights: 2 * model.latitudes * model.longitudes };
  const sweep =
    (direction: keyof Linear, from: keyof typeof sizes, to: keyof typeof sizes) =>
    async (input: Ensemble, output: Ensemble, signal?: AbortSignal) => {
      checkBatch(from, input, maps, sizes[from]);
      checkEnsemble(to, output, { members: input.members, size: sizes[to] });
      const pacer = new Pacer(signal, { [from]: input.values, [to]: output.values });
      for (let member = 0; member < input.members; member++) {
        if (pacer.due) await pacer.pause();
        memberOf(output, member).set(maps[member % maps.length][direction](memberOf(input, member)));
      }
    };
  return { tangent: sweep("tangent", "ensemble", "heights"), adjoint: sweep("adjoint", "heights", "ensemble") };
};
