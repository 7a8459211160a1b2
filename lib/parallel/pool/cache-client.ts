import { join } from "node:path";
import { contentKey } from "../../core/content-key.js";
import { EnsdaError } from "../../core/errors.js";
import type { Arrays, ConfigPart, Share, SharedWork } from "../../core/shared-work.js";
import { readArrays, writeArrays } from "./cache-file.js";
import type { Claim } from "./messages.js";

/** A worker's line to the pool's `CacheIndex`. */
export interface CacheLine {
  readonly folder: string;
  claim(key: string, wait: boolean): Promise<Claim>;
  release(key: string, bytes?: number): void;
  warn(message: string): void;
}

let hasWarned = false;

/** The cache only saves time, so a run goes on without it. */
function warnOnce(line: CacheLine, error: unknown): void {
  if (!hasWarned) line.warn(`runs are repeating work that they could share: ${(error as Error).message}`);
  hasWarned = true;
}

function checkArrays(value: Arrays): void {
  const isRecord = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
  if (isRecord && Object.values(value).every((array) => array instanceof Float64Array)) return;
  throw new EnsdaError("ENSDA_INVALID_TYPE", "shared: the computation must give an object of Float64Arrays");
}

/** One job's view of the pool's cache. `describe` gives, as plain data, all that work on some parts of the job depends on. */
export class CacheClient implements SharedWork {
  #spareSteps?: AsyncIterator<void>;

  constructor(
    private readonly line: CacheLine,
    private readonly describe: (parts: readonly ConfigPart[]) => unknown,
  ) {}

  readonly share: Share = async (key, compute, dependsOn = ["model", "truth"]) => {
    const name = contentKey([key, this.describe(dependsOn)]);
    let claim = await this.line.claim(name, false);
    while (claim === "busy") claim = await this.line.claim(name, !(await this.#takeSpareStep()));
    return this.#obtain(name, claim, compute);
  };

  readonly shareIfFree: SharedWork["shareIfFree"] = async (key, compute, dependsOn) => {
    const name = contentKey([key, this.describe(dependsOn)]);
    const claim = await this.line.claim(name, false);
    return claim === "busy" || claim === "alone" ? undefined : this.#obtain(name, claim, compute);
  };

  whileWaiting(steps: AsyncIterator<void> | undefined): void {
    this.#spareSteps = steps;
  }

  /** False if there was none. A step may itself have to wait, and must not then be asked for another. */
  async #takeSpareStep(): Promise<boolean> {
    const steps = this.#spareSteps;
    this.#spareSteps = undefined;
    if (!steps || (await steps.next()).done) return false;
    this.#spareSteps = steps;
    return true;
  }

  async #obtain<Value extends Arrays>(name: string, claim: Claim, compute: () => Promise<Value>): Promise<Value> {
    const path = join(this.line.folder, name);
    if (claim === "alone") return compute();
    if (claim === "stored") {
      try {
        return readArrays(path) as Value;
      } catch (error) {
        // A missing file was evicted since the answer.
        if ((error as NodeJS.ErrnoException).code !== "ENOENT") warnOnce(this.line, error);
        return compute();
      }
    }
    let bytes: number | undefined;
    try {
      const value = await compute();
      checkArrays(value);
      try {
        bytes = writeArrays(path, value);
      } catch (error) {
        warnOnce(this.line, error);
      }
      return value;
    } finally {
      this.line.release(name, bytes);
    }
  }
}
