/** What went wrong, for programs to switch on. */
export type ErrorCode =
  | "ENSDA_INVALID_ARGUMENT"
  | "ENSDA_INVALID_TYPE"
  | "ENSDA_INVALID_LENGTH"
  | "ENSDA_NOT_FINITE"
  | "ENSDA_DETACHED_BUFFER"
  | "ENSDA_INVALID_CONFIG"
  | "ENSDA_INVALID_FILE"
  | "ENSDA_TOO_LARGE"
  | "ENSDA_LOCKED"
  | "ENSDA_DISK_FULL"
  | "ENSDA_NOT_BUILT"
  | "ENSDA_COMPONENT_FAILED"
  | "ENSDA_NUMERICAL"
  | "ENSDA_BLEW_UP"
  | "ENSDA_OUT_OF_MEMORY"
  | "ENSDA_ABORTED"
  | "ENSDA_INTERNAL";

/** Every error that ensda raises on purpose. */
export class EnsdaError extends Error {
  override readonly name: string = "EnsdaError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Throws ENSDA_ABORTED, with the signal's reason as its cause, once the signal has fired. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new EnsdaError("ENSDA_ABORTED", "aborted", { cause: signal.reason });
}

export function refusePath(path: string, fault: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_FILE", `${path}: ${fault}`, { cause });
}

/** Each of these refuses bad input of one kind. The message starts with the option or the file at fault. */
export function refuse(message: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_ARGUMENT", message, cause === undefined ? undefined : { cause });
}

export function refuseConfig(message: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_CONFIG", message, cause === undefined ? undefined : { cause });
}

export function refuseFile(message: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_FILE", message, cause === undefined ? undefined : { cause });
}

export function refuseLength(message: string, cause?: unknown): never {
  throw new EnsdaError("ENSDA_INVALID_LENGTH", message, cause === undefined ? undefined : { cause });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** What becomes of a warning that the caller does not listen for. */
export const warnProcess = (message: string): void => process.emitWarning(message, "EnsdaWarning");
