import { type ChildProcess, fork } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { EnsdaError } from "../../core/errors.js";
import { packageRoot } from "../../core/package-root.js";
import { errorOf } from "../failure.js";
import type { CacheIndex } from "./cache-index.js";
import type { FromWorker, ToWorker } from "./messages.js";

interface Task<Result> {
  resolve(result: Result): void;
  reject(error: Error): void;
  onProgress?(fraction: number): void;
}

/** One file serves the ESM build, the CommonJS build and the sources. */
function workerProgram(): string {
  const path = join(packageRoot(), "dist", "worker.js");
  if (existsSync(path)) return path;
  throw new EnsdaError("ENSDA_NOT_BUILT", `${path} does not exist. Run \`ensda build\` to make it.`);
}

/** A process, not a thread: a crash in it takes one run down, and its kernels do not queue for libuv's four threads. */
export class WorkerProcess<Job, Result> {
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #task?: Task<Result>;
  isAlive = true;

  constructor(
    private readonly warn: (message: string) => void,
    private readonly cache?: CacheIndex,
  ) {
    this.#child = fork(workerProgram(), [], {
      // The parent's own flags, such as --eval or --inspect, are not for us.
      execArgv: [],
      serialization: "advanced",
      // What a user's component prints must not mix with results.
      stdio: ["ignore", 2, 2, "ipc"],
      env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
    });
    this.#child.on("message", (message: FromWorker<Result>) => this.#receive(message));
    this.#ended = new Promise((resolve) => {
      const end = (how: string): void => {
        this.isAlive = false;
        this.#takeTask()?.reject(new EnsdaError("ENSDA_COMPONENT_FAILED", `the worker process ${how}`));
        resolve();
      };
      this.#child.on("error", (error) => end(`failed: ${error.message}`));
      this.#child.on("exit", (code, signal) => {
        const hint = signal === "SIGKILL" ? ", perhaps for lack of memory: try fewer jobs" : "";
        end(signal ? `was ended by ${signal}${hint}` : `exited with code ${code} in the middle of a run`);
      });
    });
  }

  run(job: Job, onProgress?: (fraction: number) => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#send({ type: "run", job, cacheFolder: this.cache?.folder });
      this.#task = { resolve, reject, onProgress };
      this.#holdProcess(true);
    });
  }

  /** The job may first save its work, and then rejects. */
  abort(): void {
    this.#send({ type: "abort" });
  }

  close(): Promise<void> {
    this.#holdProcess(true);
    if (this.#child.connected) this.#child.disconnect();
    return this.#ended;
  }

  /** An idle worker does not keep a program that forgot `close` from ending. */
  #holdProcess(holds: boolean): void {
    for (const handle of [this.#child, this.#child.channel]) handle?.[holds ? "ref" : "unref"]();
  }

  /** A failure to send means that the process has gone, which its exit reports. */
  #send(message: ToWorker<Job>): void {
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #takeTask(): Task<Result> | undefined {
    const task = this.#task;
    this.#task = undefined;
    this.cache?.releaseAll(this);
    this.#holdProcess(false);
    return task;
  }

  #receive(message: FromWorker<Result>): void {
    if (!this.#task) return;
    switch (message.type) {
      case "done":
        this.#takeTask()?.resolve(message.result);
        break;
      case "failed":
        this.#takeTask()?.reject(errorOf(message.failure));
        break;
      case "progress":
        this.#task.onProgress?.(message.fraction);
        break;
      case "warning":
        this.warn(message.message);
        break;
      case "claim":
        this.cache?.claim(this, message.key, message.wait, (claim) =>
          this.#send({ type: "claimed", request: message.request, claim }),
        );
        break;
      case "release":
        this.cache?.release(message.key, message.bytes);
    }
  }
}
