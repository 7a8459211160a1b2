import type { FilterSetup } from "../core/components/filter.js";
import { boundMembers } from "../core/components/handles.js";
import type { Method, MethodInstance } from "../core/components/method.js";
import type { Analyze } from "../core/components/method-input.js";
import type { Needs } from "../core/components/setup.js";
import { refuse } from "../core/errors.js";
import { stateOf } from "../core/saving/component-state.js";
import { errorsOf } from "../observations/errors.js";
import { hasCompanions, joinCompanions } from "./companions.js";
import { withPropagator } from "./propagator.js";

/** An instance that takes any input, with its companions apart. */
export type StartedMethod = MethodInstance & { readonly name: string; readonly needs: Needs };

export const ABILITIES = ["save", "restore", "estimates", "records", "influence"] as const;

/** All that any of them needs, with what that implies. */
export function allNeeds(...each: (Needs | undefined)[]): Needs {
  const any = (...keys: (keyof Needs)[]) => each.some((needs) => keys.some((key) => needs?.[key]));
  return {
    ensemble: each.some((needs) => needs?.ensemble !== false),
    state: any("state", "window", "derivatives", "control"),
    window: any("window", "derivatives"),
    derivatives: any("derivatives"),
    control: any("control"),
    cycles: any("cycles"),
  };
}

/** Returns what brings an instance back to the state that it has now. */
export function bookmark(name: string, instance: Pick<MethodInstance, "save" | "restore">): () => void {
  const saved = instance.restore && stateOf(name, instance).save();
  return () => saved && instance.restore?.(saved);
}

/** Whoever calls a method need give only `errorVariances`. */
function withErrors(analyze: Analyze): Analyze {
  return (input, context) => {
    const errors = errorsOf(input);
    return analyze(errors === input.errors ? input : { ...input, errors }, context);
  };
}

function joining(analyze: Analyze): Analyze {
  return async (input, context) => {
    if (!hasCompanions(input)) return analyze(input, context);
    const { joined, finish } = joinCompanions(input);
    await analyze(joined, context);
    finish();
  };
}

/** Starts a method, for a run or for another method that builds on it. */
export async function startMethod(method: Method, setup: FilterSetup): Promise<StartedMethod> {
  const { name } = method;
  const instance = await method.start(setup);
  if (typeof instance?.analyze !== "function") refuse(`${name}: "start" must return an object with "analyze"`);
  const needs = allNeeds(method.needs, instance.needs ?? method.needs);
  const own = { ...boundMembers(instance, [...ABILITIES, "analyze", "kalmanPart", "hasKalmanGain"]) };
  own.analyze = withErrors(own.analyze);
  if (own.kalmanPart) own.kalmanPart = withErrors(own.kalmanPart);
  if (needs.window) return { ...own, name, needs, analyze: withPropagator(name, setup.model, own.analyze) };
  if (needs.state || instance.takesCompanions) return { ...own, name, needs };
  // A trial on a copy must teach the instance nothing.
  const kalmanPart: Analyze = async (input, context) => {
    const rewind = bookmark(name, instance);
    await own.analyze(input, context);
    rewind();
  };
  return { kalmanPart, ...own, name, needs, analyze: joining(own.analyze) };
}
