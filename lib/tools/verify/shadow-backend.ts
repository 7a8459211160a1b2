/** A backend that gives the tested one's results, and has the reference repeat its calls from the same inputs. */
import type { Backend } from "../../core/kernels/backend.js";
import { algebraRules } from "./algebra-rules.js";
import { copied, countValues } from "./arguments.js";
import { compareCall, type Kernel } from "./compare-call.js";
import type { Ledger } from "./ledger.js";
import { modelRules } from "./model-rules.js";
import type { BackendRules, Rule } from "./rule.js";
import { isCallCompared, membersCompared, stepsCompared } from "./sampling.js";

const RULES: BackendRules = { ...modelRules, ...algebraRules };

/** Objects of kernels: a family of a backend, or a linearization. */
interface Sides {
  /** Gives the run its results. */
  readonly used: unknown;
  /** Is compared. It is `used`, unless it is the linearization of a shortened forecast. */
  readonly tested?: unknown;
  /** Absent for a linearization that the reference did not make. */
  readonly reference?: unknown;
}

function kernelOf(kernels: unknown, name: string): Kernel {
  return (...args) => (kernels as Record<string, Kernel>)[name](...args);
}

function resultOf(outcome: PromiseSettledResult<unknown>): unknown {
  return outcome.status === "fulfilled" ? outcome.value : undefined;
}

/** Returns what the call gave on each side. */
async function shadowCall(ledger: Ledger, family: string, name: string, rule: Rule, sides: Sides, args: unknown[]) {
  const use = () => kernelOf(sides.used, name)(...args);
  const span = rule.span?.(...args);
  const { coverage, count, turn, record } = ledger.enter(
    `${family}.${name}`,
    span ? `${span.states.members} ${span.states.size} ${span.steps > 0}` : "",
  );
  if (!sides.tested || !sides.reference || !isCallCompared(coverage, count, countValues(args))) {
    return { used: await use() };
  }
  const steps = span ? stepsCompared(coverage, span) : 0;
  const isShortened = span !== undefined && steps < span.steps;
  // A linearization must keep every member, since its sweeps will be given them all.
  const picks = span && !rule.returns ? membersCompared(coverage, { ...span, steps }, turn) : undefined;
  const isAside = isShortened || sides.tested !== sides.used;
  const cut = isShortened ? (span.withSteps?.(steps) ?? args.with(args.indexOf(span.states) + 1, steps)) : args;
  const given = isAside ? copied(cut) : args;
  const pair = { rule, tested: kernelOf(sides.tested, name), reference: kernelOf(sides.reference, name) };
  const { actual, expected, ...finding } = await compareCall(pair, given, picks);
  record(finding, { firstStepsOnly: isAside, someMembersOnly: picks !== undefined });
  if (!isAside && actual.status === "rejected") throw actual.reason;
  return { used: isAside ? await use() : resultOf(actual), tested: resultOf(actual), reference: resultOf(expected) };
}

function shadowKernels(ledger: Ledger, family: string, rules: object, sides: Sides): Record<string, Kernel> {
  const shadowed = Object.entries(rules).map(([name, given]): [string, Kernel] => [
    name,
    async (...args) => {
      const rule: Rule = typeof given === "function" ? { outputs: given } : given;
      const results = await shadowCall(ledger, family, name, rule, sides, args);
      return rule.returns ? shadowKernels(ledger, `${family}.${name}`, rule.returns(...args), results) : results.used;
    },
  ]);
  return Object.fromEntries(shadowed);
}

export function shadowBackend(tested: Backend, reference: Backend, ledger: Ledger): Backend {
  const families = (Object.keys(RULES) as (keyof BackendRules)[]).map((family) => {
    const sides = { used: tested[family], tested: tested[family], reference: reference[family] };
    return [family, shadowKernels(ledger, family, RULES[family], sides)];
  });
  // The kernels keep their threads. A run that is told of only one begins no cycle's truth ahead of its turn.
  return { ...Object.fromEntries(families), info: { ...tested.info, threads: 1 } };
}
