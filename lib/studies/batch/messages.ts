/** What a pool and its worker processes say to each other. */
import type { BackendOptions } from "../../backend/create.js";
import type { ExperimentConfig } from "../../config/config.js";
import type { ErrorCode } from "../../core/errors.js";
import type { PairableRun } from "./error-blocks.js";

export interface Job {
  readonly config: ExperimentConfig;
  readonly backend: BackendOptions;
  readonly directory?: string;
  readonly name?: string;
  readonly checkpointSeconds?: number;
  /** Absent when nothing is shared. */
  readonly cacheFolder?: string;
}

/** "stored": read it. "yours": compute it. "busy": another worker is computing it. "alone": do without the cache. */
export type Claim = "stored" | "yours" | "busy" | "alone";

export type ToWorker =
  | { readonly type: "run"; readonly job: Job }
  | { readonly type: "abort" }
  | { readonly type: "claimed"; readonly request: number; readonly claim: Claim };

export type FromWorker =
  | { readonly type: "done"; readonly run: PairableRun }
  | { readonly type: "failed"; readonly code: ErrorCode; readonly message: string }
  | { readonly type: "progress"; readonly fraction: number }
  | { readonly type: "warning"; readonly message: string }
  /** With `wait`, the answer is never "busy". */
  | { readonly type: "claim"; readonly request: number; readonly key: string; readonly wait: boolean }
  /** With no `bytes`, nothing was stored. */
  | { readonly type: "release"; readonly key: string; readonly bytes?: number };
