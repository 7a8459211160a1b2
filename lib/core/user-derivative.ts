/** Runs a user's tangent or adjoint, which is written for one vector, on each member of a batch. */

import type { Context } from "./context.js";
import { type Ensemble, memberOf } from "./ensemble.js";
import { EnsdaError, refuseLength, throwIfAborted } from "./errors.js";
import { isNumberList } from "./numbers.js";
import { callbackSchema } from "./options.js";
import { blamed, type CallSite, describeCall } from "./user-code.js";

export const functionSchema = <Signature>(expected: string) =>
  callbackSchema<Signature>(`expected a function of ${expected}`);

/** Copies what a user's function returned into `target`, if it fits and is finite. */
export function adoptVector(target: Float64Array, returned: unknown, site: CallSite): void {
  if (!isNumberList(returned) || returned.length !== target.length) {
    const found = isNumberList(returned) ? returned.length : `a value of type ${typeof returned}`;
    refuseLength(`${describeCall(site)}: it must return ${target.length} values, not ${found}`);
  }
  target.set(returned);
  const index = target.findIndex((value) => !Number.isFinite(value));
  if (index >= 0)
    throw new EnsdaError("ENSDA_NOT_FINITE", `${describeCall(site)}: its value ${index} is ${target[index]}`);
}

/** Member k goes with the k-th of `trajectories`, or every member with a single one. */
export async function forEachAbout(
  component: string,
  batch: Ensemble,
  trajectories: number,
  { cycle, signal }: Context,
  work: (vector: Float64Array, trajectory: number, site: Required<CallSite>) => Promise<void>,
): Promise<void> {
  if (trajectories !== 1 && trajectories !== batch.members) {
    refuseLength(`${component} was taken about ${trajectories} states, but is given ${batch.members} members`);
  }
  for (let member = 0; member < batch.members; member++) {
    throwIfAborted(signal);
    const site = { component, cycle, member };
    try {
      await work(memberOf(batch, member), member % trajectories, site);
    } catch (error) {
      throwIfAborted(signal);
      throw blamed(error, site);
    }
  }
}
