import type { Context } from "./context.js";
import { type Ensemble, memberOf } from "./ensemble.js";

export function fillMembers(ensemble: Ensemble, state: Float64Array): void {
  for (let member = 0; member < ensemble.members; member++) memberOf(ensemble, member).set(state);
}

/** Adds `factor` times its own member's perturbation in `source` to each member of `target`. */
export function addPerturbations(target: Ensemble, source: Ensemble, { backend }: Context, factor = 1): Promise<void> {
  const inOrder = new Int32Array(target.members).map((_, member) => member);
  return backend.ensembles.addCentredSamples(target, source, inOrder, factor);
}

/** Fills `target` with `mean` plus `factor` times the perturbations of `source`. */
export function recentre(target: Ensemble, mean: Float64Array, source: Ensemble, context: Context, factor = 1) {
  fillMembers(target, mean);
  return addPerturbations(target, source, context, factor);
}

/** Fills `target` with standard normals. A member's do not depend on the ensemble size. */
export function drawNormals(target: Ensemble, purpose: string, context: Pick<Context, "random">): Ensemble {
  for (let member = 0; member < target.members; member++) {
    memberOf(target, member).set(context.random(purpose, member).normals(target.size));
  }
  return target;
}
