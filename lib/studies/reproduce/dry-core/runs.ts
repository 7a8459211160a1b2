/** What the tests of the dry core share. */

import { singleMember } from "../../../core/ensemble.js";
import type { MoistParameters } from "../../../core/kernels/moist.js";
import type { EntryContext } from "../entry.js";

/** Without `levels`, Li's seven. */
export interface Resolution {
  readonly truncation: number;
  readonly levels?: number;
}

export const nameOf = ({ truncation, levels = 7 }: Resolution) => `T${truncation} L${levels}`;

/** The dry models do not depend on the time. */
export function advanceDays(
  { backend, signal }: Pick<EntryContext, "backend" | "signal">,
  model: MoistParameters,
  state: Float64Array,
  days: number,
): Promise<void> {
  const steps = Math.round((days * 86400) / model.stepSeconds);
  return backend.moist.forecast(model, singleMember(state), steps, { startHours: 0 }, signal);
}
