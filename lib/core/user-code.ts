import { EnsdaError, messageOf } from "./errors.js";

/** Where a component was called. Cycle 0 is the preparation of a run. */
export interface CallSite {
  readonly component: string;
  readonly cycle: number;
  readonly member?: number;
}

export function describeCall({ component, cycle, member }: CallSite): string {
  const when = cycle === 0 ? "before the first cycle" : `in cycle ${cycle}`;
  return `${component} failed ${when}${member === undefined ? "" : ` for member ${member}`}`;
}

/** What to throw for an error from a user's code. Our own errors already say what they should, and keep their code. */
export function blamed(error: unknown, site: CallSite): EnsdaError {
  if (error instanceof EnsdaError) return error;
  return new EnsdaError("ENSDA_COMPONENT_FAILED", `${describeCall(site)}: ${messageOf(error)}`, { cause: error });
}

/** Calls a component that may be a user's. */
export async function callComponent<Result>(
  component: string,
  { cycle }: { readonly cycle: number },
  call: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    throw blamed(error, { component, cycle });
  }
}
