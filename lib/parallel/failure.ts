import { EnsdaError, type ErrorCode } from "../core/errors.js";

/** An error as it passes from one process to another. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof EnsdaError) return { code: error.code, message: error.message };
  return { code: "ENSDA_INTERNAL", message: String((error as Error | undefined)?.stack ?? error) };
}

export const errorOf = ({ code, message }: Failure): EnsdaError => new EnsdaError(code, message);
