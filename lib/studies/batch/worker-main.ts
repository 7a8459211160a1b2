/** The program of a pool's worker process: it runs one job at a time, until the pool lets go of it. */
import { rmSync } from "node:fs";
import { EnsdaError } from "../../core/errors.js";
import type { CacheLine } from "./cache-client.js";
import type { Claim, FromWorker, Job, ToWorker } from "./messages.js";
import { runJob } from "./run-job.js";

const claims = new Map<number, (claim: Claim) => void>();
let requests = 0;
let current: { job: Job; controller: AbortController; finished: Promise<void> } | undefined;

/** The callback takes the error of a pool that has gone. */
const send = (message: FromWorker): void => void process.send?.(message, () => undefined);
const warn = (message: string): void => send({ type: "warning", message });

/** An aborted run waits for nobody, but may still have to finish its cycle for a checkpoint. */
function cacheLine(folder: string, signal: AbortSignal): CacheLine {
  return {
    folder,
    warn,
    claim: (key, wait) =>
      new Promise((resolve) => {
        if (signal.aborted) return resolve("alone");
        claims.set(++requests, resolve);
        send({ type: "claim", request: requests, key, wait });
      }),
    release: (key, bytes) => send({ type: "release", key, bytes }),
  };
}

async function work(job: Job, signal: AbortSignal): Promise<void> {
  try {
    const cache = job.cacheFolder === undefined ? undefined : cacheLine(job.cacheFolder, signal);
    const run = await runJob(job, {
      signal,
      cache,
      onWarning: warn,
      onProgress: (fraction) => send({ type: "progress", fraction }),
    });
    send({ type: "done", run });
  } catch (error) {
    if (error instanceof EnsdaError) send({ type: "failed", code: error.code, message: error.message });
    else send({ type: "failed", code: "ENSDA_INTERNAL", message: String((error as Error)?.stack ?? error) });
  }
}

function abort(): void {
  current?.controller.abort();
  for (const answer of claims.values()) answer("alone");
  claims.clear();
}

process.on("message", (message: ToWorker) => {
  if (message.type === "run") {
    const controller = new AbortController();
    current = { job: message.job, controller, finished: work(message.job, controller.signal) };
  } else if (message.type === "abort") abort();
  else {
    claims.get(message.request)?.(message.claim);
    claims.delete(message.request);
  }
});

// A terminal or a scheduler signals the whole group. The pool's process decides: it aborts us, or it goes away.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

process.on("disconnect", async () => {
  abort();
  await current?.finished;
  // The pool lets go only as it ends, and if it was killed it could not do this itself.
  try {
    if (current?.job.cacheFolder) rmSync(current.job.cacheFolder, { recursive: true, force: true });
  } finally {
    process.exit();
  }
});
