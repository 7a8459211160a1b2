import { memberOf } from "../../core/ensemble.js";
import {
  checkDoubles,
  checkEnsemble,
  checkFiniteDoubles,
  checkFiniteEnsemble,
  checkFiniteNumber,
  checkLength,
  checkObject,
} from "../../core/kernels/argument-checks.js";
import { type MinimizerKernels, PROGRESS } from "../../core/kernels/minimizer.js";
import { dot } from "./rows.js";

const addScaled: MinimizerKernels["addScaled"] = async (source, factor, target) => {
  checkFiniteEnsemble("target", target);
  checkFiniteEnsemble("source", source, { size: target.size });
  if (source.members !== 1) checkLength("source.members", source.members, target.members);
  checkFiniteNumber("factor", factor);
  for (let index = 0; index < target.values.length; index++) {
    target.values[index] += factor * source.values[index % source.values.length];
  }
};

const squaredLengths: MinimizerKernels["squaredLengths"] = async (vectors, squares) => {
  checkFiniteEnsemble("vectors", vectors);
  checkDoubles("squares", squares, vectors.members);
  for (let member = 0; member < vectors.members; member++) {
    const vector = memberOf(vectors, member);
    squares[member] = dot(vector, vector, vectors.size);
  }
};

const weigh: MinimizerKernels["weigh"] = async (departures, weights, squares) => {
  checkFiniteEnsemble("departures", departures);
  checkFiniteDoubles("weights", weights, departures.size);
  checkDoubles("squares", squares, departures.members);
  for (let member = 0; member < departures.members; member++) {
    const departure = memberOf(departures, member);
    const weighed = departure.map((value, index) => value * weights[index]);
    squares[member] = dot(departure, weighed, departures.size);
    departure.set(weighed);
  }
};

const conjugateStep: MinimizerKernels["conjugateStep"] = async (search, products, limits, progress) => {
  checkObject("search", search);
  checkFiniteEnsemble("search.solution", search.solution);
  const { members, size } = search.solution;
  checkFiniteEnsemble("search.residual", search.residual, { members, size });
  checkFiniteEnsemble("search.direction", search.direction, { members, size });
  checkFiniteEnsemble("products", products, { members, size });
  checkFiniteDoubles("limits", limits, members);
  checkEnsemble("progress", progress, { members, size: PROGRESS.size });
  for (let member = 0; member < members; member++) {
    const batches = [search.solution, search.residual, search.direction, products, progress];
    const [solution, residual, direction, product, report] = batches.map((batch) => memberOf(batch, member));
    const before = dot(residual, residual, size);
    report.set([before, dot(direction, direction, size), dot(direction, product, size), 0]);
    const stiffness = report[PROGRESS.directionSquare] + report[PROGRESS.curvature];
    if (before <= limits[member] || before === 0 || stiffness <= 0) continue;
    const length = before / stiffness;
    for (let index = 0; index < size; index++) {
      solution[index] += length * direction[index];
      residual[index] -= length * (direction[index] + product[index]);
    }
    const after = dot(residual, residual, size);
    for (let index = 0; index < size; index++) direction[index] = residual[index] + (after / before) * direction[index];
    report[PROGRESS.residualSquare] = after;
    report[PROGRESS.costFall] = (length * before) / 2;
  }
};

export const minimizerKernels: MinimizerKernels = { addScaled, squaredLengths, weigh, conjugateStep };
