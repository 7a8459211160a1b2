/** What can be done with the square root of any covariance. */

import { z } from "zod";
import type { CovarianceRoot } from "../core/components/covariance.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { LinearMap } from "../core/linear-map.js";
import type { RandomStream } from "../core/random.js";

/** One factor on every standard deviation, a factor on each, or the new standard deviations themselves. */
export type Scaling = number | { readonly factors: Float64Array } | { readonly standardDeviations: Float64Array };

type Rescale = (factors: Float64Array) => LinearMap;

/** How a root is scaled without another pass over the states, or another copy of them. */
const rescalers = new WeakMap<CovarianceRoot, Rescale>();

export function withRescaler(root: CovarianceRoot, rescale: Rescale): CovarianceRoot {
  rescalers.set(root, rescale);
  return root;
}

/** Scales by a pass of its own. Its working space serves every scaling of the root, since one may be made each cycle. */
function rescalerOf(root: CovarianceRoot): Rescale {
  const idle: Float64Array[] = [];
  const borrow = async ({ members, size }: Ensemble, use: (spare: Ensemble) => Promise<void>): Promise<void> => {
    const last = idle.pop();
    const values = last && last.length >= members * size ? last : sharedEnsemble(members, size).values;
    await use({ members, size, values: values.subarray(0, members * size) });
    idle.push(values);
  };
  return (factors) => ({
    apply: (controls, states, context) =>
      borrow(states, async (spare) => {
        await root.apply(controls, spare, context);
        await context.backend.covariance.scaleElements(factors, spare, states, context.signal);
      }),
    adjoint: (states, controls, context) =>
      borrow(states, async (spare) => {
        await context.backend.covariance.scaleElements(factors, states, spare, context.signal);
        await root.adjoint(spare, controls, context);
      }),
  });
}

function checked(name: string, values: Float64Array, size = values.length): Float64Array {
  if (values.length !== size) refuseLength(`covariance: expected ${size} ${name}, got ${values.length}`);
  const index = values.findIndex((value) => !(value >= 0 && Number.isFinite(value)));
  if (index >= 0) refuse(`covariance: ${name} must be finite and not negative, but one is ${values[index]}`);
  return values;
}

function factorsOf({ standardDeviations: own }: CovarianceRoot, scaling: Exclude<Scaling, number>): Float64Array {
  if ("factors" in scaling) return checked("factors", scaling.factors, own?.length).slice();
  if (!own)
    refuse('covariance: it cannot be given other variances, because its root does not tell its "standardDeviations"');
  const wanted = checked("standard deviations", scaling.standardDeviations, own.length);
  return wanted.map((deviation, element) => (own[element] > 0 ? deviation / own[element] : 0));
}

/** The root with the same correlations and other variances. An element with no variance is given none. */
export function scaledRoot(root: CovarianceRoot, scaling: Scaling): CovarianceRoot {
  if (scaling === 1) return root;
  const { controlSize, standardDeviations: own } = root;
  const rescale = rescalers.get(root) ?? rescalerOf(root);
  rescalers.set(root, rescale);
  if (typeof scaling === "number") {
    checked("factors", Float64Array.of(scaling));
    if (own) return scaledRoot(root, { factors: own.map(() => scaling) });
    const mapFor = ({ size }: Ensemble) => rescale(new Float64Array(size).fill(scaling));
    return {
      controlSize,
      apply: (controls, states, context) => mapFor(states).apply(controls, states, context),
      adjoint: (states, controls, context) => mapFor(states).adjoint(states, controls, context),
    };
  }
  const factors = factorsOf(root, scaling);
  const standardDeviations = own?.map((deviation, element) => deviation * factors[element]);
  return withRescaler({ controlSize, standardDeviations, ...rescale(factors) }, (further) =>
    rescale(factors.map((factor, element) => factor * further[element])),
  );
}

/** Fills each member of `target` with a Gaussian draw of mean zero and covariance B, from that member's stream. */
export async function sampleRoot(
  root: CovarianceRoot,
  target: Ensemble,
  randomForMember: (member: number) => RandomStream,
  context: Context,
): Promise<void> {
  const controls = emptyEnsemble(target.members, root.controlSize);
  for (let member = 0; member < target.members; member++) {
    memberOf(controls, member).set(randomForMember(member).normals(root.controlSize));
  }
  await root.apply(controls, target, context);
}

export const varianceFactorSchema = z.number().positive();
