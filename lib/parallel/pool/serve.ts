/** A worker's side of the pool. */
import { rmSync } from "node:fs";
import { failureOf } from "../failure.js";
import type { CacheLine } from "./cache-client.js";
import type { Claim, FromWorker, ToWorker } from "./messages.js";

export interface JobSurroundings {
  readonly signal: AbortSignal;
  readonly cache?: CacheLine;
  onProgress(fraction: number): void;
  onWarning(message: string): void;
}

const claims = new Map<number, (claim: Claim) => void>();
let requests = 0;
let current: { cacheFolder?: string; controller: AbortController; finished: Promise<void> } | undefined;

/** The callback takes the error of a pool that has gone. */
const send = (message: FromWorker<unknown>): void => void process.send?.(message, () => undefined);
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

function abort(): void {
  current?.controller.abort();
  for (const answer of claims.values()) answer("alone");
  claims.clear();
}

/** Makes this process a worker, which does one job at a time until the pool lets go of it. */
export function serveJobs<Job>(work: (job: Job, surroundings: JobSurroundings) => Promise<unknown>): void {
  const start = (job: Job, cacheFolder?: string): void => {
    const controller = new AbortController();
    const { signal } = controller;
    const cache = cacheFolder === undefined ? undefined : cacheLine(cacheFolder, signal);
    const onProgress = (fraction: number) => send({ type: "progress", fraction });
    const finished = work(job, { signal, cache, onWarning: warn, onProgress })
      .then((result) => send({ type: "done", result }))
      .catch((error) => send({ type: "failed", failure: failureOf(error) }));
    current = { cacheFolder, controller, finished };
  };
  process.on("message", (message: ToWorker<Job>) => {
    if (message.type === "run") start(message.job, message.cacheFolder);
    else if (message.type === "abort") abort();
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
      if (current?.cacheFolder) rmSync(current.cacheFolder, { recursive: true, force: true });
    } finally {
      process.exit();
    }
  });
}
