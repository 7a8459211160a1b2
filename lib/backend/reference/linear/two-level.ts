import { type Ensemble, memberOf } from "../../../core/ensemble.js";
import * as check from "../../../core/kernels/argument-checks.js";
import type { LinearKernels } from "../../../core/kernels/linear.js";
import { eachMember, Pacer } from "../pacer.js";
import { checkHeating } from "../stochastic.js";
import { checkForecast, checkStates, stepMembers } from "../two-level.js";
import { chain, checkBatch, derivativeFrom, type Linear, rungeKuttaDerivative } from "./tape.js";
import { TwoLevelJacobians } from "./two-level-jacobians.js";

export const linearTwoLevel: LinearKernels["twoLevel"] = async (model, heating, ensemble, steps, signal) => {
  checkForecast(model, ensemble, steps);
  if (heating !== undefined) checkHeating("heating", heating, model);
  const jacobians = new TwoLevelJacobians(model);
  const held = heating && jacobians.eddyHeating(heating.eddyPerSecond);
  const tapes = Array.from({ length: ensemble.members }, () => [jacobians.toSpectral]);
  await stepMembers(model, heating && { heating }, ensemble, steps, signal, (member, stages) => {
    const atStages = stages.map((stage) => jacobians.tendency(stage));
    tapes[member].push(rungeKuttaDerivative(atStages, model.stepSeconds, held));
  });
  for (const tape of tapes) tape.push(jacobians.toGrid);
  return derivativeFrom(tapes, ensemble.size);
};

export const linearHeights: LinearKernels["heights"] = async (model, states, keeping) => {
  checkStates(model, states);
  const jacobians = new TwoLevelJacobians(model);
  const maps: Linear[] = [];
  await eachMember({ ensemble: states }, keeping, (state) =>
    maps.push(chain(jacobians.toSpectral, jacobians.heights(jacobians.toSpectral.tangent(state)))),
  );
  const sizes = { ensemble: states.size, heights: 2 * model.latitudes * model.longitudes };
  const sweep =
    (direction: keyof Linear, from: keyof typeof sizes, to: keyof typeof sizes) =>
    async (input: Ensemble, output: Ensemble, signal?: AbortSignal) => {
      checkBatch(from, input, maps, sizes[from]);
      check.ensemble(to, output, { members: input.members, size: sizes[to] });
      await new Pacer(signal, { [from]: input, [to]: output }).each(input.members, (member) => {
        memberOf(output, member).set(maps[member % maps.length][direction](memberOf(input, member)));
      });
    };
  return { tangent: sweep("tangent", "ensemble", "heights"), adjoint: sweep("adjoint", "heights", "ensemble") };
};
