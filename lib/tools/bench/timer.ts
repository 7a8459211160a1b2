import { EnsdaError } from "../../core/errors.js";

/** Does one round of work and gives its time in seconds, leaving out its own preparation. */
export type Timer = () => Promise<number>;

/** Thrown by `prepare` when this machine lacks something. The message, which gives the remedy, becomes the row. */
export class Unavailable extends Error {}

export function requireAccuracy(what: string, error: number): void {
  if (!(error <= 1e-9))
    throw new EnsdaError("ENSDA_NUMERICAL", `${what} is wrong by ${error}, so its time means nothing`);
}
