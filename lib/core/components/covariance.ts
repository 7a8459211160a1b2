import type { LinearMap } from "../linear-map.js";
import { objectWith } from "../options.js";
import { componentOption } from "./configurable.js";
import type { TreatmentSetup } from "./treatment.js";

/** U, with B = U Uᵀ. It takes control vectors, whose covariance is the identity, to increments of the state. */
export interface CovarianceRoot extends LinearMap {
  readonly controlSize: number;
  /** √diag B, for each element of the state. Needed to give B other variances. */
  readonly standardDeviations?: Float64Array;
}

/** A static background-error covariance B. */
export interface Covariance {
  readonly name: string;
  /** Prepares for one run, which may mean training. A single analysis has no models. */
  start(setup: TreatmentSetup): CovarianceRoot | Promise<CovarianceRoot>;
}

export const covarianceSchema = componentOption(
  "covariance",
  objectWith<Covariance>("a covariance, such as trainedCovariance()", "name", "start"),
);
