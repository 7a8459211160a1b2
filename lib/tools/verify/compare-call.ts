import { EnsdaError, messageOf } from "../../core/errors.js";
import { copied, forMembers } from "./arguments.js";
import { largestDifference, MISMATCH, type Output } from "./difference.js";
import type { Rule } from "./rule.js";

export type Kernel = (...args: unknown[]) => Promise<unknown>;

/** One kernel on two backends. */
export interface KernelPair {
  readonly rule: Rule;
  readonly tested: Kernel;
  readonly reference: Kernel;
}

export interface Finding {
  readonly difference: number;
  /** The output that differs most, or how one backend failed. */
  readonly detail: string;
}

export interface Comparison extends Finding {
  readonly actual: PromiseSettledResult<unknown>;
  readonly expected: PromiseSettledResult<unknown>;
}

async function outcomeOf(kernel: Kernel, args: unknown[]): Promise<PromiseSettledResult<unknown>> {
  try {
    return { status: "fulfilled", value: await kernel(...args) };
  } catch (reason) {
    if (reason instanceof EnsdaError && reason.code === "ENSDA_ABORTED") throw reason;
    return { status: "rejected", reason };
  }
}

/** The numbers that a kernel returned. */
function returned(value: unknown): Output {
  const parts = typeof value === "object" && value !== null ? Object.values(value) : [value];
  return { name: "result", values: Float64Array.from(parts.filter((part) => typeof part === "number")) };
}

/** For each value of each output, the sum of the magnitudes of its terms, which bounds its rounding. */
async function termSizes({ rule, reference }: KernelPair, before: unknown[]): Promise<Output[]> {
  const magnitudes = copied(before, (values) => values.map(Math.abs));
  for (const { values, leastChange } of rule.outputs(...magnitudes)) if (leastChange !== undefined) values.fill(0);
  await reference(...magnitudes);
  return rule.outputs(...magnitudes);
}

function failure(backend: string, reason: unknown): Finding {
  return { difference: MISMATCH, detail: `only the ${backend} backend failed: ${messageOf(reason)}` };
}

/**
 * Calls the tested kernel on `args` themselves, and the reference on a copy made beforehand. With `picks`, the
 * reference is given only those members.
 */
export async function compareCall(pair: KernelPair, args: unknown[], picks?: readonly number[]): Promise<Comparison> {
  const { rule } = pair;
  const compared = () => (picks ? forMembers(args, picks) : args);
  const before = copied(compared());
  const referenceArgs = copied(before);
  const actual = await outcomeOf(pair.tested, args);
  const expected = await outcomeOf(pair.reference, referenceArgs);
  let worst: Finding = { difference: 0, detail: "result" };
  if (actual.status === "rejected") {
    return { actual, expected, ...(expected.status === "rejected" ? worst : failure("native", actual.reason)) };
  }
  if (expected.status === "rejected") return { actual, expected, ...failure("reference", expected.reason) };

  const sizes = rule.isSumOfProducts ? await termSizes(pair, before) : [];
  const actuals = [...rule.outputs(...compared()), returned(actual.value)];
  const outputs = [...rule.outputs(...referenceArgs), returned(expected.value)];
  const befores = outputs.some(({ leastChange }) => leastChange !== undefined) ? rule.outputs(...before) : [];
  for (const [at, output] of outputs.entries()) {
    const scaled = sizes[at] ? { ...output, leastScale: (index: number) => sizes[at].values[index] } : output;
    const difference = largestDifference(actuals[at].values, scaled, (befores[at] ?? output).values);
    if (difference > worst.difference) worst = { difference, detail: output.name };
  }
  return { actual, expected, ...worst };
}
