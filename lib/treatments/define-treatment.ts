/** Between a `TreatmentDefinition` and the `Treatment` that experiments hold. Only this file knows `TreatmentHooks`. */

import type { AfterAnalysisStep, Treatment, TreatmentHooks } from "../core/components/filter.js";
import { boundMembers, definitionBehind, withDefinition } from "../core/components/handles.js";
import type { FollowUp, TreatmentDefinition, TreatmentInstance } from "../core/components/treatment.js";
import type { AcrossAnalysisStep, AroundFilterStep } from "../core/components/treatment-steps.js";
import { objectWith } from "../core/options.js";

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

/** A wrapper of these may pass on `afterFilter` without `acrossAnalysis`. Any other must not begin its work there. */
const LEARNERS = new Set(["adaptive-inflation", "adaptive-observation-error", "augmented-bias"]);

export const treatmentSchema = objectWith<Treatment>("a treatment, such as rtps(…)", "name", "start");

const whenReady = <Value, Result>(value: Value | Promise<Value>, next: (value: Value) => Result) =>
  value instanceof Promise ? value.then(next) : next(value);

function hooksOf(instance: TreatmentInstance, { name, memberOrder }: TreatmentDefinition): TreatmentHooks {
  const alike = boundMembers(instance, ALIKE);
  if (!instance.aroundFilter) return alike;
  const isPairing = memberOrder === "pairs";
  let followUp: FollowUp | undefined;
  const around = (step: AcrossAnalysisStep) => instance.aroundFilter?.(step as AroundFilterStep);
  function acrossAnalysis(step: AcrossAnalysisStep) {
    // Whoever calls the hooks by hand has the background only in `afterAnalysis`.
    if (isPairing && !("keepBackground" in step)) return undefined;
    return whenReady(around(step), (next) => {
      followUp = next ?? {};
      return isPairing ? undefined : next?.treat?.bind(next);
    });
  }
  async function afterAnalysis(step: AfterAnalysisStep): Promise<void> {
    const withBackground = { ...step, keepBackground: async () => step.background };
    await (await around(withBackground))?.treat?.();
  }
  return {
    ...alike,
    acrossAnalysis,
    ...(isPairing && { afterAnalysis }),
    afterFilter: async (step) => (followUp ?? (LEARNERS.has(name) ? await around(step) : undefined))?.learn?.(step),
    async finishAnalysis() {
      await followUp?.finish?.();
      followUp = undefined;
    },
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
    start: (setup) => whenReady(definition.start(setup), (instance) => hooksOf(instance, definition)),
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
