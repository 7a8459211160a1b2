/** What a pool and its worker processes say to each other. */
import type { Failure } from "../failure.js";

/** "stored": read it. "yours": compute it. "busy": another worker is computing it. "alone": do without the cache. */
export type Claim = "stored" | "yours" | "busy" | "alone";

export type ToWorker<Job> =
  /** With no `cacheFolder`, nothing is shared. */
  | { readonly type: "run"; readonly job: Job; readonly cacheFolder?: string }
  | { readonly type: "abort" }
  | { readonly type: "claimed"; readonly request: number; readonly claim: Claim };

export type FromWorker<Result> =
  | { readonly type: "done"; readonly result: Result }
  | { readonly type: "failed"; readonly failure: Failure }
  | { readonly type: "progress"; readonly fraction: number }
  | { readonly type: "warning"; readonly message: string }
  /** With `wait`, the answer is never "busy". */
  | { readonly type: "claim"; readonly request: number; readonly key: string; readonly wait: boolean }
  /** With no `bytes`, nothing was stored. */
  | { readonly type: "release"; readonly key: string; readonly bytes?: number };
