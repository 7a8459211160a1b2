/**
 * Runs a job that SIGINT, SIGTERM or SIGHUP asks to stop. A second SIGINT or SIGTERM ends the process at once, as usual.
 * A second SIGHUP does not: a terminal that closes sends one through the shell and another of its own.
 */
export async function interruptible<Result>(job: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const stopListening = (): void => {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  };
  const interrupt = (): void => {
    stopListening();
    controller.abort();
  };
  const hangUp = (): void => controller.abort();
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt).on("SIGHUP", hangUp);
  try {
    return await job(controller.signal);
  } finally {
    stopListening();
    process.off("SIGHUP", hangUp);
  }
}
