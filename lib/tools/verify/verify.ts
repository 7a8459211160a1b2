import { z } from "zod";
import { createBackend } from "../../backend/create.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import type { BackendInfo } from "../../core/kernels/backend.js";
import { parseOptions } from "../../core/options.js";
import { watchStages } from "../../core/stage.js";
import type { Cycle } from "../../cycling/cycle.js";
import { type Experiment, resolveExperiment } from "../../cycling/experiment.js";
import { type RunOptions, runExperiment } from "../../cycling/run-experiment.js";
import { Ledger, type StageComparison } from "./ledger.js";
import { shadowBackend } from "./shadow-backend.js";

export const DEFAULT_TOLERANCE = 1e-10;
export const DEFAULT_CYCLES = 3;

/** An experiment, whose `backend` is the one to be checked. Its `cycles`, 3 by default, are those compared. */
export interface VerifyOptions extends Experiment, RunOptions {
  /** The largest relative difference that counts as agreement. Default 1e-10. */
  tolerance?: number;
  /** Compares every call and member of the cycles, where large ones are otherwise sampled. */
  full?: boolean;
}

export interface VerifyResult {
  /** "blew-up": the backends agreed for as long as the run lasted. */
  readonly status: "agrees" | "differs" | "blew-up";
  /** Relative, over all stages. */
  readonly largestDifference: number;
  readonly tolerance: number;
  /** The one that was checked. */
  readonly backend: BackendInfo;
  /** Those completed after the spin-up. */
  readonly cycles: number;
  readonly spinup: number;
  readonly stages: readonly StageComparison[];
  /** Why the run ended early. */
  readonly stopped?: string;
}

const schema = z.strictObject({
  tolerance: z.number().min(0).max(1).default(DEFAULT_TOLERANCE),
  full: z.boolean().default(false),
});

/** Runs an experiment natively, and gives the reference backend the same inputs at each stage. A difference is a result. */
export async function verify(options: VerifyOptions): Promise<VerifyResult> {
  const { tolerance: givenTolerance, full: givenFull, onCycle, ...given } = options ?? {};
  const { tolerance, full } = parseOptions("verify", schema, { tolerance: givenTolerance, full: givenFull });
  const experiment = { ...given, cycles: given.cycles ?? DEFAULT_CYCLES };
  const { backend, spinup } = resolveExperiment(experiment);
  if (backend.info.name === "reference") refuse("verify.backend: the reference would only be compared with itself");
  const ledger = new Ledger(spinup, full ? "full" : "cycle");
  const shadow = shadowBackend(backend, createBackend({ name: "reference" }), ledger);
  let cycles = 0;
  const endCycle = (cycle: Cycle) => {
    ledger.endCycle();
    if (cycle.scored) cycles++;
    return onCycle?.(cycle);
  };
  const stopped = await watchStages(() => runExperiment({ ...experiment, backend: shadow, onCycle: endCycle })).then(
    ({ blowUp }) => blowUp?.message,
    (error: unknown) => {
      // A wrong result may well be refused further on, and that must not hide where it came from.
      const mayFollow = error instanceof EnsdaError && error.code !== "ENSDA_ABORTED";
      if (mayFollow && ledger.largestDifference > tolerance) return error.message;
      throw error;
    },
  );
  const { largestDifference, stages } = ledger;
  const statusIfClose = stopped === undefined ? "agrees" : "blew-up";
  const status = largestDifference <= tolerance ? statusIfClose : "differs";
  const result = { largestDifference, tolerance, backend: backend.info, cycles, spinup, stages };
  return { status, ...result, ...(stopped !== undefined && { stopped }) };
}
