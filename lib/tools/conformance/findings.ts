import { isDeepStrictEqual } from "node:util";
import { EnsdaError, messageOf } from "../../core/errors.js";

/** What one check found. One that cannot apply is "skipped", never "passed". */
export interface Finding {
  readonly check: string;
  readonly status: "passed" | "failed" | "skipped";
  /** What went wrong, or why the check was skipped. */
  readonly detail?: string;
}

export interface Conformance {
  readonly component: string;
  /** Whether no check failed. */
  readonly passed: boolean;
  readonly findings: readonly Finding[];
}

/** By name. Each gives nothing if it passes, and otherwise the fault, or why it cannot apply. */
export type Checks = Record<string, () => Promise<string | { skipped: string } | undefined>>;

/** Other checks compare two runs bit for bit, which tells nothing once one of these has failed. */
const PREREQUISITES = ["runs", "determinism"];

/** Makes the checks in order. An exception fails the check that met it. */
export async function conformance(component: string, checks: Checks): Promise<Conformance> {
  const findings: Finding[] = [];
  for (const [check, make] of Object.entries(checks)) {
    const unmet = findings.find((each) => each.status === "failed" && PREREQUISITES.includes(each.check));
    const outcome = unmet
      ? { skipped: `"${unmet.check}" failed` }
      : await make().catch((error: unknown) => {
          if (error instanceof EnsdaError && error.code === "ENSDA_ABORTED") throw error;
          return messageOf(error);
        });
    if (outcome === undefined) findings.push({ check, status: "passed" });
    else if (typeof outcome === "string") findings.push({ check, status: "failed", detail: outcome });
    else findings.push({ check, status: "skipped", detail: outcome.skipped });
  }
  return { component, passed: findings.every(({ status }) => status !== "failed"), findings };
}

/** The fault, unless the two have the same bits. */
export function unlessSame(found: unknown, expected: unknown, fault: string): string | undefined {
  return isDeepStrictEqual(found, expected) ? undefined : fault;
}
