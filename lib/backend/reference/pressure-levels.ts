import { refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { PressureLevelKernels, PressureLevelProblem } from "../../core/kernels/pressure-levels.js";
import { eachMember } from "./pacer.js";

function checkProblem(problem: PressureLevelProblem): void {
  check.object("problem", problem);
  const { sigma, halfSigma, surfaceHeights, pressuresPa } = problem;
  check.finiteDoubles("problem.sigma", sigma);
  check.finiteDoubles("problem.halfSigma", halfSigma, sigma.length + 1);
  check.finiteDoubles("problem.surfaceHeights", surfaceHeights);
  check.finiteDoubles("problem.pressuresPa", pressuresPa);
  check.finitePositive("problem.metresPerKelvin", problem.metresPerKelvin);
  check.finitePositive("problem.lapseKelvinPerMetre", problem.lapseKelvinPerMetre);
  const isNested = sigma.every((level, at) => halfSigma[at] > level && level > halfSigma[at + 1]);
  if (!isNested || halfSigma[0] !== 1 || halfSigma[sigma.length] !== 0)
    refuse("problem.halfSigma must fall from 1 to 0, with each level between two");
  if (pressuresPa.some((pressure) => pressure <= 0)) refuse("problem.pressuresPa must be positive");
}

function valueAt({ sigma }: PressureLevelProblem, column: readonly number[], target: number): number {
  const above = sigma.findIndex((level) => level < target);
  if (above === 0) return column[0];
  if (above < 0) return column[sigma.length - 1];
  const share = Math.log(sigma[above - 1] / target) / Math.log(sigma[above - 1] / sigma[above]);
  return (1 - share) * column[above - 1] + share * column[above];
}

function temperatureAt(problem: PressureLevelProblem, column: readonly number[], target: number): number {
  const { sigma, metresPerKelvin, lapseKelvinPerMetre } = problem;
  if (target <= sigma[0]) return valueAt(problem, column, target);
  return column[0] * (target / sigma[0]) ** (metresPerKelvin * lapseKelvinPerMetre);
}

function heightAboveGround(problem: PressureLevelProblem, temperatures: readonly number[], target: number): number {
  const { halfSigma, metresPerKelvin, lapseKelvinPerMetre } = problem;
  if (target > 1)
    return (
      (temperatureAt(problem, temperatures, 1) - temperatureAt(problem, temperatures, target)) / lapseKelvinPerMetre
    );
  let height = 0;
  for (let layer = 0; halfSigma[layer] > target; layer++)
    height +=
      metresPerKelvin * temperatures[layer] * Math.log(halfSigma[layer] / Math.max(target, halfSigma[layer + 1]));
  return height;
}

function fillColumn(problem: PressureLevelProblem, state: Float64Array, fields: Float64Array, point: number): void {
  const { sigma, surfaceHeights, pressuresPa } = problem;
  const points = surfaceHeights.length;
  const [u, v, t, q] = [0, 1, 2, 3].map((variable) =>
    Array.from(sigma, (_, level) => state[(variable * sigma.length + level) * points + point]),
  );
  const surfacePressure = state[4 * sigma.length * points + point];
  if (surfacePressure <= 0) refuse("a surface pressure is not positive");
  for (const [level, pressure] of pressuresPa.entries()) {
    const target = pressure / surfacePressure;
    const values = [
      valueAt(problem, u, target),
      valueAt(problem, v, target),
      temperatureAt(problem, t, target),
      valueAt(problem, q, target),
      surfaceHeights[point] + heightAboveGround(problem, t, target),
    ];
    for (const [variable, value] of values.entries())
      fields[(variable * pressuresPa.length + level) * points + point] = value;
  }
}

export const pressureLevelKernels: PressureLevelKernels = {
  async interpolate(problem, states, fields, signal) {
    checkProblem(problem);
    const points = problem.surfaceHeights.length;
    check.finiteEnsemble("states", states, { size: (4 * problem.sigma.length + 1) * points });
    check.ensemble("fields", fields, { members: states.members, size: 5 * problem.pressuresPa.length * points });
    await eachMember({ states, fields }, signal, (state, target) => {
      for (let point = 0; point < points; point++) fillColumn(problem, state, target, point);
    });
  },
};
