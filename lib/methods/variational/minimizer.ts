/** Minimizes ½ vᵀv + ½ (d − Gv)ᵀ R⁻¹ (d − Gv) for each member, by conjugate gradients in lockstep. */
import type { Context } from "../../core/context.js";
import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import { PROGRESS, type Search } from "../../core/kernels/minimizer.js";
import type { LinearMap } from "../../core/linear-map.js";
import type { Workspace } from "./workspace.js";

/** Loose enough for derivatives by finite differences, and for single precision. */
const ADJOINT_TOLERANCE = 1e-3;
const ROUNDING = 1e-12;

export interface StoppingRule {
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** One member's minimization, over all its outer loops. */
export interface Convergence {
  iterations: number;
  initialCost: number;
  /** Of the last outer loop's linear problem. */
  finalCost: number;
  /** The length of the last gradient over that of the first. */
  gradientRatio: number;
  converged: boolean;
}

/** One batch of minimizations from v = 0, which each outer loop takes further. */
export class Minimization {
  readonly members: Convergence[] = [];
  readonly #search: Search;
  readonly #squares: Float64Array;
  #firstSquares?: Float64Array;

  constructor(
    shape: { members: number; controlSize: number },
    private readonly inverseVariances: Float64Array,
    private readonly rule: StoppingRule,
    private readonly workspace: Workspace,
  ) {
    const { members, controlSize } = shape;
    this.#search = {
      solution: workspace.zeros("solution", members, controlSize),
      residual: workspace.batch("residual", members, controlSize),
      direction: workspace.batch("direction", members, controlSize),
    };
    this.#squares = workspace.batch("squares", 1, members).values;
  }

  get solution(): Ensemble {
    return this.#search.solution;
  }

  /** One inner loop. `departures`, which it overwrites, are those of the present solution, and G is `map`. */
  async descend(map: LinearMap, departures: Ensemble, context: Context): Promise<void> {
    const gradientSquares = await this.#begin(map, departures, context);
    const firstSquares = this.#firstSquares ?? gradientSquares.slice();
    this.#firstSquares = firstSquares;
    const limits = firstSquares.map((square) => square * this.rule.tolerance ** 2);
    const isOpen = (_: unknown, member: number) => gradientSquares[member] > limits[member];
    for (let iteration = 0; iteration < this.rule.maxIterations && this.members.some(isOpen); iteration++) {
      throwIfAborted(context.signal);
      const progress = await this.#step(map, departures, limits, context);
      for (const [member, record] of this.members.entries()) {
        if (!isOpen(record, member)) continue;
        const report = memberOf(progress, member);
        checkAdjoint(report, this.#squares[member]);
        record.iterations++;
        record.finalCost -= report[PROGRESS.costFall];
        gradientSquares[member] = report[PROGRESS.residualSquare];
      }
    }
    for (const [member, record] of this.members.entries()) {
      record.converged = !isOpen(record, member);
      record.gradientRatio = firstSquares[member] > 0 ? Math.sqrt(gradientSquares[member] / firstSquares[member]) : 0;
    }
  }

  /** Sets r = p = Gᵀ R⁻¹ d − v, the way down from the present solution, and returns rᵀr. */
  async #begin(map: LinearMap, departures: Ensemble, context: Context): Promise<Float64Array> {
    const { minimizer, ensembles } = context.backend;
    const { solution, residual, direction } = this.#search;
    const [misfits, lengths, gradientSquares] = [0, 1, 2].map(() => new Float64Array(solution.members));
    await minimizer.weigh(departures, this.inverseVariances, misfits);
    await minimizer.squaredLengths(solution, lengths);
    await map.adjoint(departures, residual, context);
    await minimizer.addScaled(solution, -1, residual);
    await ensembles.copy(residual, direction);
    await minimizer.squaredLengths(residual, gradientSquares);
    for (let member = 0; member < solution.members; member++) {
      const cost = (lengths[member] + misfits[member]) / 2;
      if (!Number.isFinite(cost + gradientSquares[member])) {
        throw new EnsdaError("ENSDA_NUMERICAL", `the cost or its gradient overflowed for member ${member}`);
      }
      this.members[member] ??= { iterations: 0, initialCost: cost, finalCost: 0, gradientRatio: 1, converged: false };
      this.members[member].finalCost = cost;
    }
    return gradientSquares;
  }

  async #step(map: LinearMap, observed: Ensemble, limits: Float64Array, context: Context): Promise<Ensemble> {
    const { minimizer } = context.backend;
    const { direction } = this.#search;
    const products = this.workspace.batch("products", direction.members, direction.size);
    const progress = this.workspace.batch("progress", direction.members, PROGRESS.size);
    await map.apply(direction, observed, context);
    await minimizer.weigh(observed, this.inverseVariances, this.#squares);
    await map.adjoint(observed, products, context);
    await minimizer.conjugateStep(this.#search, products, limits, progress);
    return progress;
  }
}

/** Each step finds pᵀGᵀR⁻¹Gp twice, with and without the adjoint, which makes a free dot-product test. */
function checkAdjoint(report: Float64Array, forward: number): void {
  const backward = report[PROGRESS.curvature];
  const allowed = ADJOINT_TOLERANCE * forward + ROUNDING * report[PROGRESS.directionSquare];
  if (Math.abs(backward - forward) <= allowed) return;
  throw new EnsdaError(
    "ENSDA_NUMERICAL",
    `an adjoint is not the transpose of its linear map: a dot product is ${forward} one way and ${backward} the ` +
      "other. Check the covariance's root, and the operator and model with checkLinearization",
  );
}
