/** Between a `Method` and the `Filter` that experiments hold. Only this file knows a filter's flags. */

import { z } from "zod";
import type { Filter, FilterSetup } from "../core/components/filter.js";
import { boundMembers, definitionBehind, withDefinition } from "../core/components/handles.js";
import type { Method, MethodInstance } from "../core/components/method.js";
import type { Analyze } from "../core/components/method-input.js";
import type { Needs } from "../core/components/setup.js";
import { objectWith, parseOptions } from "../core/options.js";
import { unshared } from "../core/shared-work.js";
import { localizationSchema } from "../grids/localization/localization.js";
import { hasCompanions, joinCompanions, onWholeGrids, updateEachPart } from "./companions.js";
import { checkNeeds } from "./needs.js";
import { ABILITIES, allNeeds, bookmark, startMethod } from "./start-method.js";

const TRAITS = ["name", "localization", "weightStride"] as const;
const FLAGS = ["readsState", "readsWindow", "hasControl", "analyzesMembersAlone", "kalmanPart"] as const;

const methodSchema = z.strictObject({
  name: z.string().min(1),
  needs: z.partialRecord(z.enum(Object.keys(allNeeds())), z.boolean().optional()).optional(),
  localization: localizationSchema.optional(),
  weightStride: z.int().min(1).optional(),
  start: z.function(),
});

/** `extras` are further members of the filter. Its own `analyze` starts the method each time, from the input alone. */
export function filterOf(method: Method, extras?: Pick<Filter, "kalmanPart">): Filter {
  const needs = allNeeds(method.needs);
  const traits = {
    ...boundMembers(method, TRAITS),
    ...(needs.state && { readsState: true, readsWindow: needs.window, hasControl: needs.control }),
    ...(!needs.ensemble && { analyzesMembersAlone: true }),
  };
  async function start(setup: FilterSetup): Promise<Filter> {
    // Whoever starts a filter by hand may bring a window and a control of their own.
    checkNeeds(method.name, { derivatives: needs.derivatives, cycles: needs.cycles }, setup);
    const started = await startMethod(method, setup);
    const kalmanPart = started.kalmanPart && { name: method.name, analyze: started.kalmanPart };
    const alone: Analyze = ({ companion, carried, ...input }, context) => started.analyze(input, context);
    return {
      ...traits,
      ...boundMembers(started, ABILITIES),
      kalmanPart,
      analyze: needs.state ? started.analyze : alone,
    };
  }
  const analyze: Analyze = async (input, context) => {
    const { members, size } = input.ensemble;
    const started = await start({ ...context, members, size, locations: input.stateLocations, shared: unshared });
    await started.analyze(input, context);
  };
  return withDefinition<Filter>({ ...traits, ...extras, start, analyze }, "analyze", method);
}

/** Makes a filter for an experiment, `assimilate` or `analyzeFiles`. */
export function defineMethod(method: Method): Filter {
  parseOptions("method", methodSchema, method);
  return filterOf(method);
}

/** A filter, or a definition that was never given to `defineMethod`. */
export const filterSchema = z.preprocess(
  (given: object) => (Object(given).start && !("analyze" in given) ? defineMethod(given as Method) : given),
  objectWith<Filter>("a filter, such as ensrf(…)", "name", "analyze"),
);

/** A method that is one kernel: it keeps nothing, and updates any ensemble from the predictions alone. */
export function kernelMethod(
  description: Omit<Method, "start" | "needs"> & { isKalman?: boolean },
  kernel: Filter["analyze"],
): Filter {
  const { isKalman, ...traits } = description;
  const update = onWholeGrids(kernel);
  const analyze: Analyze = (input, context) => {
    if (input.values.length === 0) return undefined;
    return hasCompanions(input) ? updateEachPart(update, input, context) : update(input, context);
  };
  const hasKalmanGain = isKalman && !traits.localization;
  const start = (): MethodInstance => ({ analyze, kalmanPart: update, hasKalmanGain, takesCompanions: true });
  return withDefinition<Filter>({ ...traits, analyze: update }, "analyze", { ...traits, start });
}

function needsOf({ readsState, readsWindow, hasControl, analyzesMembersAlone }: Filter): Needs {
  return allNeeds({ ensemble: !analyzesMembersAlone, state: readsState, window: readsWindow, control: hasControl });
}

/**
 * A filter with `start` gets its companions as further elements, in one call. That is unsound if it tells the state
 * from them, by the set-up or by `isAtObservations`, or fails on them: such a one, and any with no `start`, is called on each.
 */
async function startFilter(filter: Filter, setup: FilterSetup): Promise<MethodInstance> {
  let canJoin = Boolean(filter.start);
  const watched = <Value extends object>(value: Value, ...keys: unknown[]) =>
    new Proxy(value, {
      get(target, key) {
        if (keys.includes(key)) canJoin = false;
        return Reflect.get(target, key);
      },
    });
  const started = (await filter.start?.(watched(setup, "size", "locations", "model"))) ?? filter;
  const needs = allNeeds(needsOf(filter), needsOf(started));
  const { analyze: update, ...abilities } = boundMembers(started, [...ABILITIES, "analyze"]);
  const part = started.kalmanPart ?? filter.kalmanPart;
  if (needs.state) return { ...abilities, needs, analyze: update, kalmanPart: part?.analyze.bind(part) };
  const analyze: Analyze = async (input, context) => {
    if (input.values.length === 0) return;
    if (canJoin && hasCompanions(input)) {
      const [{ joined, finish }, rewind] = [joinCompanions(input), bookmark(filter.name, started)];
      try {
        await update(watched(joined, "isAtObservations"), context);
        if (canJoin) return finish();
      } catch {
        // A fault that has another cause comes again below.
        canJoin = false;
      }
      rewind();
    }
    await updateEachPart(update, input, context);
  };
  return { ...abilities, analyze, kalmanPart: update, takesCompanions: true };
}

/** The definition behind any filter. */
export function methodOf(filter: Filter): Method {
  const defined = definitionBehind<Method, Filter>(filter, ["analyze", "start", ...TRAITS, ...FLAGS, ...ABILITIES]);
  return (
    defined ?? { ...boundMembers(filter, TRAITS), needs: needsOf(filter), start: (setup) => startFilter(filter, setup) }
  );
}
