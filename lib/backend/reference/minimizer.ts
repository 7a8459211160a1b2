import { memberOf } from "../../core/ensemble.js";
import * as check from "../../core/kernels/argument-checks.js";
import { type MinimizerKernels, PROGRESS } from "../../core/kernels/minimizer.js";
import { addScaled, dot, plus, rowsOf } from "./rows.js";

export const minimizerKernels: MinimizerKernels = {
  async addScaled(source, factor, target) {
    check.finiteEnsemble("target", target);
    check.finiteEnsemble("source", source, { size: target.size });
    if (source.members !== 1) check.length("source.members", source.members, target.members);
    check.finiteNumber("factor", factor);
    for (const [member, row] of rowsOf(target).entries())
      addScaled(row, factor, memberOf(source, member % source.members));
  },

  async squaredLengths(vectors, squares) {
    check.finiteEnsemble("vectors", vectors);
    check.doubles("squares", squares, vectors.members);
    squares.set(rowsOf(vectors).map((vector) => dot(vector, vector, vectors.size)));
  },

  async weigh(departures, weights, squares) {
    check.finiteEnsemble("departures", departures);
    check.finiteDoubles("weights", weights, departures.size);
    check.doubles("squares", squares, departures.members);
    for (const [member, departure] of rowsOf(departures).entries()) {
      const weighed = departure.map((value, index) => value * weights[index]);
      squares[member] = dot(departure, weighed, departures.size);
      departure.set(weighed);
    }
  },

  async conjugateStep(search, products, limits, progress) {
    check.object("search", search);
    check.finiteEnsemble("search.solution", search.solution);
    const { members, size } = search.solution;
    check.finiteEnsemble("search.residual", search.residual, { members, size });
    check.finiteEnsemble("search.direction", search.direction, { members, size });
    check.finiteEnsemble("products", products, { members, size });
    check.finiteDoubles("limits", limits, members);
    check.ensemble("progress", progress, { members, size: PROGRESS.size });
    for (let member = 0; member < members; member++) {
      const batches = [search.solution, search.residual, search.direction, products, progress];
      const [solution, residual, direction, product, report] = batches.map((batch) => memberOf(batch, member));
      const before = dot(residual, residual, size);
      report.set([before, dot(direction, direction, size), dot(direction, product, size), 0]);
      const stiffness = report[PROGRESS.directionSquare] + report[PROGRESS.curvature];
      if (before <= limits[member] || before === 0 || stiffness <= 0) continue;
      const length = before / stiffness;
      addScaled(solution, length, direction);
      addScaled(residual, -length, plus(direction, 1, product));
      const after = dot(residual, residual, size);
      direction.set(plus(residual, after / before, direction));
      report[PROGRESS.residualSquare] = after;
      report[PROGRESS.costFall] = (length * before) / 2;
    }
  },
};
