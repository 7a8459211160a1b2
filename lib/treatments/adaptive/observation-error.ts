import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { AfterFilterStep, Treatment, TreatmentInstance } from "../../core/components/treatment.js";
import { parseOptions } from "../../core/options.js";
import type { Savable } from "../../core/saving/savable.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { defineTreatment } from "../define-treatment.js";
import { LimitWatch } from "./limit-watch.js";
import { Smoother, type SmoothingOptions, smoothingSchema } from "./smoother.js";

export interface AdaptiveObservationErrorOptions {
  smoothing?: SmoothingOptions;
}

const adaptiveObservationErrorSchema = z.strictObject({ smoothing: smoothingSchema });

const NAME = "adaptive-observation-error";
const FACTOR_KEY = "factor of ";
/** A raw estimate below this share of the stated variance is zero, but for rounding. */
const NEGLIGIBLE_FACTOR = 1e-12;
const ADVICE = "the analysis meets or overshoots these observations, so state their error and leave this treatment out";

interface TypeEstimate {
  /** One value, which multiplies the stated variances. */
  readonly factor: Smoother;
  /** One value: the mean stated variance when the type was last seen. */
  readonly stated: Float64Array;
  readonly limits: LimitWatch;
}

/** `statedVariances` are the observations' before they were changed. */
async function sumsByType(step: AfterFilterStep, statedVariances: Float64Array) {
  const { values, types } = step.observations;
  const [prior, posterior] = [await step.prior(), await step.posterior()];
  const byType = new Map<string, { count: number; products: number; spread: number; stated: number }>();
  for (let index = 0; index < values.length; index++) {
    const sums = byType.get(types[index]) ?? { count: 0, products: 0, spread: 0, stated: 0 };
    if (sums.count++ === 0) byType.set(types[index], sums);
    const product = (values[index] - posterior.mean[index]) * (values[index] - prior.mean[index]);
    sums.products += product / statedVariances[index];
    sums.spread += prior.variance[index];
    sums.stated += statedVariances[index];
  }
  return byType;
}

function stateOf(byType: ReadonlyMap<string, TypeEstimate>): Savable {
  const [arrays, addedLater]: Record<string, Float64Array>[] = [{}, {}];
  for (const [type, { factor, stated, limits }] of byType) {
    arrays[FACTOR_KEY + type] = factor.values;
    arrays[`variance of ${type}`] = factor.variances;
    arrays[`stated error variance of ${type}`] = stated;
    for (const [name, array] of Object.entries(limits.arrays)) addedLater[`${name} of ${type}`] = array;
  }
  return savedArrays(NAME, arrays, addedLater);
}

function start(smoothing: Required<SmoothingOptions>): TreatmentInstance {
  let byType = new Map<string, TypeEstimate>();
  let statedVariances = new Float64Array(0);
  const fresh = () => ({
    factor: new Smoother(1, 1, smoothing),
    stated: Float64Array.of(0),
    limits: new LimitWatch(1),
  });

  async function learn(step: AfterFilterStep): Promise<void> {
    for (const [type, { count, products, spread, stated }] of await sumsByType(step, statedVariances)) {
      const estimate = byType.get(type) ?? fresh();
      byType.set(type, estimate);
      estimate.stated[0] = stated / count;
      // With no spread the analysis is the background, whose error would pass for the observations'.
      if (spread === 0) continue;
      // Localization or a small sample can make the product negative. The smoothed factor stays above zero.
      estimate.factor.update(0, Math.max(0, products / count));
      estimate.limits.record(0, products / count < NEGLIGIBLE_FACTOR, false);
    }
  }

  return {
    beforeAnalysis({ observations: { errorVariances, types } }) {
      statedVariances = errorVariances.slice();
      for (let index = 0; index < types.length; index++) {
        errorVariances[index] *= byType.get(types[index])?.factor.values[0] ?? 1;
      }
    },
    aroundFilter: () => ({ learn }),
    estimates() {
      const variances = Array.from(byType, ([type, { factor, stated }]) => [type, factor.values[0] * stated[0]]);
      return { obsErrorVariance: Object.fromEntries(variances) };
    },
    warnings: () =>
      Array.from(byType)
        .flatMap(([type, { limits }]) => limits.warnings("lower", NAME, `a variance of 0 for "${type}"`, ADVICE))
        .sort(),
    save: () => stateOf(byType).save(),
    restore(state) {
      const keys = Object.keys(state).filter((key) => key.startsWith(FACTOR_KEY));
      const restored = new Map(keys.map((key) => [key.slice(FACTOR_KEY.length), fresh()]));
      stateOf(restored).restore(state);
      byType = restored;
    },
  };
}

/**
 * Estimates each type's error variance as the mean of (y − Hxᵃ)(y − Hxᵇ), Li's OMA·OMB, starting from the stated one.
 * Errors that differ within a type keep their ratios.
 */
export function adaptiveObservationError(options: AdaptiveObservationErrorOptions = {}): Treatment {
  const { smoothing } = parseOptions("adaptiveObservationError", adaptiveObservationErrorSchema, options);
  return defineTreatment({ name: NAME, start: () => start(smoothing) });
}
configurable(adaptiveObservationError, "treatment", "adaptive-observation-error", adaptiveObservationErrorSchema);
