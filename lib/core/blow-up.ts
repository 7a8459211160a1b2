import type { Model } from "./components/model.js";
import type { Context } from "./context.js";
import type { Ensemble } from "./ensemble.js";
import { EnsdaError } from "./errors.js";

/** Leaves room to square and sum without overflow. */
const DEFAULT_MAGNITUDE_LIMIT = 1e100;

export function magnitudeLimitOf(model: Model): number {
  return model.magnitudeLimit ?? DEFAULT_MAGNITUDE_LIMIT;
}

/** Where a run stopped. */
export interface BlowUp {
  /** Counts from 1, spin-up included; 0 while the run was being prepared. */
  readonly cycle: number;
  /** Counts from 0. Absent when the nature run blew up, or no one member is to blame. */
  readonly member?: number;
  readonly stage: "preparation" | "nature run" | "forecast" | "analysis";
  readonly message: string;
}

export class BlowUpError extends EnsdaError {
  readonly blowUp: BlowUp;

  constructor(where: Omit<BlowUp, "message">, cause: string) {
    const subject = where.member === undefined ? `the ${where.stage}` : `the ${where.stage} of member ${where.member}`;
    const message = `${subject} blew up ${where.cycle === 0 ? "before the first cycle" : `in cycle ${where.cycle}`}: ${cause}`;
    super("ENSDA_BLEW_UP", message);
    this.blowUp = { ...where, message };
  }
}

/** Throws BlowUpError if any member has left the model's range. */
export async function checkBounded(
  model: Model,
  ensemble: Ensemble,
  stage: BlowUp["stage"],
  { backend, cycle }: Context,
): Promise<void> {
  const limit = magnitudeLimitOf(model);
  const member = await backend.ensembles.firstUnboundedMember(ensemble, limit);
  if (member < 0) return;
  const where = ensemble.members > 1 ? { cycle, member, stage } : { cycle, stage };
  throw new BlowUpError(where, `${model.name} holds a value that is NaN or beyond ±${limit}`);
}
