import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type {
  AfterFilterStep,
  AnalysisStep,
  Estimates,
  FollowUp,
  Treatment,
  TreatmentInstance,
} from "../../core/components/treatment.js";
import { parseOptions } from "../../core/options.js";
import type { SavedState } from "../../core/saving/savable.js";
import { restoreArrays, saveArrays } from "../../core/saving/saved-arrays.js";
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

interface TypeEstimate {
  /** One value, which multiplies the stated variances. */
  readonly factor: Smoother;
  /** One value: the mean stated variance when the type was last seen. */
  readonly stated: Float64Array;
  readonly limits: LimitWatch;
}

class ObservationErrorEstimator implements TreatmentInstance {
  #byType = new Map<string, TypeEstimate>();
  /** This cycle's variances before they were changed. */
  #stated = new Float64Array(0);

  constructor(private readonly smoothing: Required<SmoothingOptions>) {}

  beforeAnalysis({ observations: { errorVariances, types } }: AnalysisStep): void {
    this.#stated = errorVariances.slice();
    for (let index = 0; index < types.length; index++) {
      errorVariances[index] *= this.#byType.get(types[index])?.factor.values[0] ?? 1;
    }
  }

  aroundFilter(): FollowUp {
    return { learn: (step) => this.#learn(step) };
  }

  async #learn(step: AfterFilterStep): Promise<void> {
    for (const [type, { count, products, spread, stated }] of await this.#sumsByType(step)) {
      const estimate = this.#byType.get(type) ?? this.#newEstimate();
      this.#byType.set(type, estimate);
      estimate.stated[0] = stated / count;
      // With no spread the analysis is the background, whose error would pass for the observations'.
      if (spread === 0) continue;
      // Localization or a small sample can make the product negative. The smoothed factor stays above zero.
      estimate.factor.update(0, Math.max(0, products / count));
      estimate.limits.record(0, products / count < NEGLIGIBLE_FACTOR, false);
    }
  }

  estimates(): Estimates {
    const variances = Array.from(this.#byType, ([type, { factor, stated }]) => [type, factor.values[0] * stated[0]]);
    return { obsErrorVariance: Object.fromEntries(variances) };
  }

  warnings(): string[] {
    const advice =
      "the analysis meets or overshoots these observations, so state their error and leave this treatment out";
    return Array.from(this.#byType)
      .flatMap(([type, { limits }]) => limits.warnings("lower", NAME, `a variance of 0 for "${type}"`, advice))
      .sort();
  }

  save(): SavedState {
    return saveArrays({ ...arraysOf(this.#byType), ...limitArraysOf(this.#byType) });
  }

  restore(state: SavedState): void {
    const keys = Object.keys(state).filter((key) => key.startsWith(FACTOR_KEY));
    const byType = new Map(keys.map((key) => [key.slice(FACTOR_KEY.length), this.#newEstimate()]));
    restoreArrays(NAME, state, arraysOf(byType), limitArraysOf(byType));
    this.#byType = byType;
  }

  #newEstimate(): TypeEstimate {
    return { factor: new Smoother(1, 1, this.smoothing), stated: new Float64Array(1), limits: new LimitWatch(1) };
  }

  async #sumsByType(step: AfterFilterStep) {
    const { values, types } = step.observations;
    const [prior, posterior] = [await step.prior(), await step.posterior()];
    const byType = new Map<string, { count: number; products: number; spread: number; stated: number }>();
    for (let index = 0; index < values.length; index++) {
      let sums = byType.get(types[index]);
      if (!sums) {
        sums = { count: 0, products: 0, spread: 0, stated: 0 };
        byType.set(types[index], sums);
      }
      const product = (values[index] - posterior.mean[index]) * (values[index] - prior.mean[index]);
      sums.count++;
      sums.products += product / this.#stated[index];
      sums.spread += prior.variance[index];
      sums.stated += this.#stated[index];
    }
    return byType;
  }
}

function arraysOf(byType: ReadonlyMap<string, TypeEstimate>): SavedState {
  const entries = Array.from(byType).flatMap(([type, { factor, stated }]) => [
    [FACTOR_KEY + type, factor.values],
    [`variance of ${type}`, factor.variances],
    [`stated error variance of ${type}`, stated],
  ]);
  return Object.fromEntries(entries);
}

function limitArraysOf(byType: ReadonlyMap<string, TypeEstimate>): SavedState {
  const entries = Array.from(byType).flatMap(([type, { limits }]) =>
    Object.entries(limits.arrays).map(([name, array]) => [`${name} of ${type}`, array]),
  );
  return Object.fromEntries(entries);
}

/**
 * Estimates each type's error variance as the mean of (y − Hxᵃ)(y − Hxᵇ), Li's OMA·OMB, starting from the stated one.
 * Errors that differ within a type keep their ratios.
 */
export function adaptiveObservationError(options: AdaptiveObservationErrorOptions = {}): Treatment {
  const { smoothing } = parseOptions("adaptiveObservationError", adaptiveObservationErrorSchema, options);
  return defineTreatment({ name: NAME, start: () => new ObservationErrorEstimator(smoothing) });
}
configurable(adaptiveObservationError, "treatment", "adaptive-observation-error", adaptiveObservationErrorSchema);
