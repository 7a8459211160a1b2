import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { Filter, FilterInput, FilterSetup } from "../../core/components/filter.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";

/** Independent analyses of one window, one for each member of `states`. */
export interface VariationalBatch {
  /** The backgrounds at the analysis time, which become the analyses. */
  readonly states: Ensemble;
  /** The states from which they were forecast. 4D-Var needs them, and leaves them as they are. */
  readonly windowStarts?: Ensemble;
  /** The observed values, for each member. By default all share the input's. */
  readonly values?: Ensemble;
  /**
   * For observations through a window: each member's predictions at their own times, minus the operator's from `states`.
   * 4D-Var turns them into those of its analysis. The input's own ensemble and control have theirs by default.
   */
  readonly offsets?: Ensemble;
  /** In place of the static B. */
  readonly root?: CovarianceRoot;
}

/** A variational method within one run. */
export interface VariationalSolver {
  /** Of its static B. */
  readonly root: CovarianceRoot;
  /** Of `input` it reads only the observations, their operator and the window. A member's result ignores the others. */
  solve(batch: VariationalBatch, input: FilterInput, context: Context): Promise<void>;
  /** H K times each member of `departures`, with the gain K linearized about the one state of `about`. */
  applyInfluence(
    about: VariationalBatch,
    departures: Ensemble,
    input: FilterInput,
    context: Context,
  ): Promise<Ensemble>;
  /** The diagonal of H B Hᵀ about the one state of `about`, from that many random draws. In 4D-Var H includes the model. */
  observedVariances(
    about: VariationalBatch,
    samples: number,
    input: FilterInput,
    context: Context,
  ): Promise<Float64Array>;
  /** Iterations, costs and non-convergence: means over all that `solve` analysed in its latest cycle. Pass them on. */
  estimates(): Estimates;
}

/** A filter that analyses each member on its own, and that ensemble methods can wrap. */
export interface VariationalFilter extends Filter {
  /** The draws that its user asked for, to record the control's `observedVariances` as `backgroundVariances`. */
  readonly varianceSamples?: number;
  startSolver(setup: FilterSetup): Promise<VariationalSolver>;
}
