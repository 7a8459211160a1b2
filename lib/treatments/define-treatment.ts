/** Between a `TreatmentDefinition` and the `Treatment` that experiments hold. Only this file knows `TreatmentHooks`. */

import type { Treatment, TreatmentHooks } from "../core/components/filter.js";
import { boundMembers, definitionBehind, withDefinition } from "../core/components/handles.js";
import type { FollowUp, TreatmentDefinition, TreatmentInstance } from "../core/components/treatment.js";
import type { AroundFilterStep } from "../core/components/treatment-steps.js";

const ALIKE = [
  "beforeForecast",
  "afterForecast",
  "afterFreeForecast",
  "beforeAnalysis",
  "beforeFilter",
  "carried",
  "estimates",
  "warnings",
  "fields",
  "save",
  "restore",
] as const;

const whenReady = <Value, Result>(value: Value | Promise<Value>, next: (value: Value) => Result) =>
  value instanceof Promise ? value.then(next) : next(value);

function hooksOf(instance: TreatmentInstance, isPairing: boolean): TreatmentHooks {
  const alike = boundMembers(instance, ALIKE);
  if (!instance.aroundFilter) return alike;
  let followUp: FollowUp | undefined;
  const around = (step: AroundFilterStep) => instance.aroundFilter?.(step);
  const across: TreatmentHooks["acrossAnalysis"] = (step) =>
    whenReady(around(step as AroundFilterStep), (next) => {
      followUp = next ?? {};
      return next?.treat?.bind(next);
    });
  const after: TreatmentHooks["afterAnalysis"] = async (step) =>
    (await around({ ...step, keepBackground: async () => step.background }))?.treat?.();
  return {
    ...alike,
    ...(isPairing ? { afterAnalysis: after } : { acrossAnalysis: across }),
    // A wrapper of a treatment that only learns may pass on this hook alone.
    afterFilter: async (step) => (followUp ?? (await around(step as typeof step & AroundFilterStep)))?.learn?.(step),
    finishAnalysis: () => followUp?.finish?.(),
  };
}

function instanceOf(hooks: TreatmentHooks & TreatmentInstance): TreatmentInstance {
  if (!(hooks.acrossAnalysis || hooks.afterFilter || hooks.afterAnalysis || hooks.finishAnalysis)) return hooks;
  return {
    ...boundMembers(hooks, ALIKE),
    async aroundFilter(step) {
      const background = hooks.afterAnalysis && (await step.keepBackground());
      const action = await hooks.acrossAnalysis?.(step);
      return {
        learn: hooks.afterFilter?.bind(hooks),
        async treat() {
          if (action) await action();
          if (background) await hooks.afterAnalysis?.({ ...step, background });
        },
        finish: () => hooks.finishAnalysis?.(step),
      };
    },
  };
}

/** Makes a treatment for an experiment's `treatments`. */
export function defineTreatment(definition: TreatmentDefinition): Treatment {
  const { name, memberOrder, needs } = definition;
  const treatment: Treatment = {
    name,
    ...(memberOrder && { memberOrder }),
    ...(needs?.ensemble === false && { acceptsOneMember: true }),
    start: (setup) => whenReady(definition.start(setup), (instance) => hooksOf(instance, memberOrder === "pairs")),
  };
  return withDefinition(treatment, "start", definition);
}

/** A definition that was never given to `defineTreatment` will do too. */
export function definitionOf(treatment: Treatment & Pick<TreatmentDefinition, "needs">): TreatmentDefinition {
  const { name, memberOrder, acceptsOneMember, needs = { ensemble: !acceptsOneMember } } = treatment;
  const start: TreatmentDefinition["start"] = async (setup) => instanceOf(await treatment.start(setup));
  const keys = ["start", "name", "memberOrder", "acceptsOneMember"] as const;
  return definitionBehind<TreatmentDefinition, Treatment>(treatment, keys) ?? { name, memberOrder, needs, start };
}
