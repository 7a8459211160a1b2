/**
 * One writer to a folder, with no help from the file system's own locks, which shared ones often lack. A contender
 * creates a claim under a name of its own and then looks for others, so of any two at least one sees its rival. A dead
 * claim is removed by that unique name, so removing it can never take away a living one.
 */

import { createHash, randomBytes, randomInt } from "node:crypto";
import { existsSync, readFileSync, readlinkSync } from "node:fs";
import { mkdir, open, readdir, rm, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import "../core/disposal.js";
import { EnsdaError, refuseFile, throwIfAborted } from "../core/errors.js";
import { orEmpty } from "../core/host.js";
import { writeFault } from "./atomic-file.js";

/** The machine, the process's id, the time at which it started, and a random part. */
const CLAIM_NAME = /^\.lock-([\da-f]+)-(\d+)-(\d*)-[\da-f]+$/;
const RENEWALS_PER_LEASE = 12;
const ATTEMPTS = 4;

export interface LockOptions {
  /** How long another machine's claim lasts without renewal. Default 60. */
  readonly leaseSeconds?: number;
  readonly signal?: AbortSignal;
  onWarning?(message: string): void;
}

/** The same only where a process id means the same: one boot of one host, and one container. */
function machineId(): string {
  const boot = orEmpty(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = orEmpty(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256").update([hostname(), boot, namespace].join()).digest("hex").slice(0, 12);
}

function processFacts(pid: number): { state: string; started: string } {
  const text = orEmpty(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] ?? "" };
}

/** An id may have been given to a later process, and a killed one keeps its id until its parent asks after it. */
function isRunning(pid: number, started: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const facts = processFacts(pid);
  return facts.state !== "Z" && (facts.started === "" || facts.started === started);
}

/** Opens the file, since NFS answers a bare stat from its cache. Undefined once it is gone. */
async function renewedAtMs(path: string): Promise<number | undefined> {
  try {
    const file = await open(path);
    return (await file.stat().finally(() => file.close())).mtimeMs;
  } catch (error) {
    if (["ENOENT", "ESTALE"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

const ownerOf = (claim: string): string => orEmpty(() => readFileSync(claim, "utf8")).trim() || "another process";

export class DirectoryLock {
  readonly #machine = machineId();
  readonly #owner = `process ${process.pid} on ${hostname()}\n`;
  readonly #leaseMs: number;
  readonly #claim: string;
  #renewal?: NodeJS.Timeout;

  private constructor(
    private readonly directory: string,
    private readonly options: LockOptions,
  ) {
    const parts = [this.#machine, process.pid, processFacts(process.pid).started, randomBytes(6).toString("hex")];
    this.#claim = join(directory, `.lock-${parts.join("-")}`);
    this.#leaseMs = 1000 * (options.leaseSeconds ?? 60);
  }

  /** Makes the folder if need be. Throws ENSDA_LOCKED if a living process holds it. */
  static async acquire(directory: string, options: LockOptions = {}): Promise<DirectoryLock> {
    const lock = new DirectoryLock(directory, options);
    try {
      await mkdir(directory, { recursive: true });
      await lock.#contend();
      return lock;
    } catch (error) {
      await lock.release();
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw writeFault(directory, error);
      refuseFile(`${directory} is a file, not a folder`, error);
    }
  }

  /** Call it before writing: a holder that was suspended for longer than its lease may have been replaced. */
  check(): void {
    if (existsSync(this.#claim)) return;
    throw new EnsdaError("ENSDA_LOCKED", `${this.directory} was removed, or taken over by another process`);
  }

  /** A claim that cannot be removed dies with this process. */
  async release(): Promise<void> {
    clearInterval(this.#renewal);
    await Promise.allSettled([rm(this.#claim, { force: true })]);
  }

  [Symbol.asyncDispose] = (): Promise<void> => this.release();

  /** Two that arrive together both step back, and try again at different times. */
  async #contend(): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      await writeFile(this.#claim, this.#owner, { flag: "wx" });
      // Writing stamps the claim by the file server's clock. Should it keep failing, `check` tells of the loss.
      const renew = () => writeFile(this.#claim, this.#owner, { flag: "r+" }).catch(() => undefined);
      this.#renewal = setInterval(renew, this.#leaseMs / RENEWALS_PER_LEASE).unref();
      const rival = await this.#livingRival();
      if (rival === undefined) return;
      if (attempt === ATTEMPTS || !rival.isLocal) {
        throw new EnsdaError("ENSDA_LOCKED", `${this.directory} is in use by ${ownerOf(rival.claim)}`);
      }
      await this.release();
      await sleep(randomInt(5, 60));
    }
  }

  async #livingRival(): Promise<{ claim: string; isLocal: boolean } | undefined> {
    for (const name of await readdir(this.directory)) {
      const [, machine, pid, started] = CLAIM_NAME.exec(name) ?? [];
      const claim = join(this.directory, name);
      if (machine === undefined || claim === this.#claim) continue;
      const isLocal = machine === this.#machine;
      if (isLocal ? isRunning(Number(pid), started) : await this.#isRenewed(claim)) return { claim, isLocal };
      await rm(claim, { force: true });
    }
    return undefined;
  }

  /** Watches another machine's claim until it is renewed or lapses. Both times are the file server's. */
  async #isRenewed(claim: string): Promise<boolean> {
    const [lastMs, nowMs] = [await renewedAtMs(claim), await renewedAtMs(this.#claim)];
    if (lastMs === undefined) return false;
    const leftMs = this.#leaseMs - Math.max(0, (nowMs ?? lastMs) - lastMs);
    if (leftMs <= 0) return false;
    const wait = `waiting up to ${Math.ceil(leftMs / 1000)} s to see whether it is still running`;
    this.options.onWarning?.(`${this.directory} is claimed by ${ownerOf(claim)}: ${wait}`);
    for (const endMs = performance.now() + leftMs; performance.now() < endMs; ) {
      await sleep(Math.min(250, this.#leaseMs / RENEWALS_PER_LEASE));
      throwIfAborted(this.options.signal);
      const latestMs = await renewedAtMs(claim);
      if (latestMs !== lastMs) return latestMs !== undefined;
    }
    return false;
  }
}
