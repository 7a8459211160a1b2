import type { Context } from "./context.js";
import type { Ensemble } from "./ensemble.js";

/**
 * A linear map, applied to each member of a batch. Both calls fill their second ensemble and leave the first as it was.
 * The adjoint is the plain transpose: no norm or area weight enters it.
 */
export interface LinearMap {
  apply(input: Ensemble, output: Ensemble, context: Context): void | Promise<void>;
  adjoint(output: Ensemble, input: Ensemble, context: Context): void | Promise<void>;
}
