import { createBackend } from "../../backend/create.js";
import { EnsdaError } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { COMPUTATIONS } from "./against-reference.js";
import { type Check, CLOSED_FORM_CHECKS } from "./closed-forms.js";

export const TOLERANCE = 1e-10;

export interface CheckResult {
  readonly name: string;
  readonly against: "closed form" | "reference backend";
  readonly passed: boolean;
  /** Absent if the kernel gave an error. */
  readonly relativeError?: number;
  readonly error?: string;
}

async function runCheck(name: string, against: CheckResult["against"], check: () => ReturnType<Check>) {
  try {
    const { actual, expected } = await check();
    const relativeError = relativeDifference(actual, expected);
    return { name, against, passed: relativeError <= TOLERANCE, relativeError };
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    return { name, against, passed: false, error: error.message };
  }
}

/** Runs every check, even after one has failed. The reference backend is not compared with itself. */
export async function selfTest(backend: Backend): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  for (const [name, check] of Object.entries(CLOSED_FORM_CHECKS)) {
    results.push(await runCheck(name, "closed form", () => check(backend)));
  }
  if (backend.info.name === "reference") return results;
  const reference = createBackend({ name: "reference" });
  for (const [name, compute] of Object.entries(COMPUTATIONS)) {
    const check = async () => ({ actual: await compute(backend), expected: await compute(reference) });
    results.push(await runCheck(name, "reference backend", check));
  }
  return results;
}
