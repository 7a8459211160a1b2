import { EnsdaError } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { REFERENCE_CHECKS } from "./against-reference.js";
import type { Check } from "./check.js";
import { CLOSED_FORM_CHECKS } from "./closed-forms.js";

export const TOLERANCE = 1e-10;

export interface CheckResult {
  readonly name: string;
  readonly against: "closed form" | "reference backend";
  readonly passed: boolean;
  /** Absent if the kernel gave an error. */
  readonly relativeError?: number;
  readonly error?: string;
}

async function runCheck(backend: Backend, check: Check, against: CheckResult["against"]): Promise<CheckResult> {
  try {
    const { actual, expected } = await check.run(backend);
    const relativeError = relativeDifference(actual, expected);
    return { name: check.name, against, passed: relativeError <= TOLERANCE, relativeError };
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    return { name: check.name, against, passed: false, error: error.message };
  }
}

/** Runs every check, even after one has failed. The reference backend is not compared with itself. */
export async function selfTest(backend: Backend): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  for (const check of CLOSED_FORM_CHECKS) results.push(await runCheck(backend, check, "closed form"));
  if (backend.info.name === "reference") return results;
  for (const check of REFERENCE_CHECKS) results.push(await runCheck(backend, check, "reference backend"));
  return results;
}
