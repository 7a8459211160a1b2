import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Claim } from "./messages.js";

interface Computation {
  readonly owner: object;
  waiting: { readonly owner: object; answer(claim: Claim): void }[];
}

/**
 * The pool's record of its cache: what is stored, and who is computing what. It is kept here and not in lock files, so
 * that a worker that dies leaves no claim behind. Beyond `mostBytes`, the files used longest ago are deleted.
 */
export class CacheIndex {
  /** Sizes, in order of last use. */
  readonly #stored = new Map<string, number>();
  readonly #computing = new Map<string, Computation>();
  #bytes = 0;

  constructor(
    readonly folder: string,
    private readonly mostBytes: number,
  ) {}

  claim(owner: object, key: string, wait: boolean, answer: (claim: Claim) => void): void {
    const bytes = this.#stored.get(key);
    const computation = this.#computing.get(key);
    if (bytes !== undefined) {
      this.#stored.delete(key);
      this.#stored.set(key, bytes);
      answer("stored");
    } else if (!computation) {
      this.#computing.set(key, { owner, waiting: [] });
      answer("yours");
    } else if (wait) computation.waiting.push({ owner, answer });
    else answer("busy");
  }

  /** Ends a computation. If nothing was stored, the first who waits for it takes it over. */
  release(key: string, bytes?: number): void {
    const waiting = this.#computing.get(key)?.waiting ?? [];
    this.#computing.delete(key);
    if (bytes !== undefined) {
      this.#stored.set(key, bytes);
      this.#bytes += bytes;
      this.#evict();
    }
    for (const { owner, answer } of waiting) this.claim(owner, key, true, answer);
  }

  /** For a worker whose run has ended, however it did. */
  releaseAll(owner: object): void {
    for (const [key, computation] of [...this.#computing]) {
      computation.waiting = computation.waiting.filter((waiter) => waiter.owner !== owner);
      if (computation.owner === owner) this.release(key);
    }
  }

  #evict(): void {
    for (const [key, bytes] of this.#stored) {
      if (this.#bytes <= this.mostBytes) return;
      rmSync(join(this.folder, key), { force: true });
      this.#stored.delete(key);
      this.#bytes -= bytes;
    }
  }
}
