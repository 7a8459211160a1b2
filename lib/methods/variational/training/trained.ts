/** Covariances that are estimated from samples, as a run starts or beforehand. */

import { z } from "zod";
import { componentOption, configurable } from "../../../core/components/configurable.js";
import type { Covariance } from "../../../core/components/covariance.js";
import type { TreatmentSetup } from "../../../core/components/treatment.js";
import { refuseLength } from "../../../core/errors.js";
import { objectWith, parseOptions } from "../../../core/options.js";
import {
  type CovarianceEstimate,
  type FitOptions,
  fitCovariance,
  fitSchema,
  plannedStructure,
  rootOfEstimate,
} from "../../../covariance/estimate.js";
import { varianceFactorSchema } from "../../../covariance/roots.js";
import { givenSamples } from "../../../treatments/samples.js";
import { climateStates, type ErrorSamples, ensembleRun } from "./error-samples.js";

export interface TrainedCovarianceOptions extends FitOptions {
  /** Where the samples come from, or the samples themselves. Their mean is removed. Default `ensembleRun()`. */
  samples?: ErrorSamples | readonly Float64Array[];
  /** Multiplies B. Default 1. */
  varianceFactor?: number;
}

export interface ClimatologicalCovarianceOptions extends FitOptions {
  /** States of the free run. Default 60 for a large state and 1000 for a small one. */
  count?: number;
  /** Multiplies the climate's covariance. Default 0.02. */
  varianceFactor?: number;
}

/** A covariance that can also give its estimate, for saving. The estimate includes `varianceFactor`. */
export interface TrainableCovariance extends Covariance {
  train(setup: TreatmentSetup): Promise<CovarianceEstimate>;
}

const trainedSchema = fitSchema.extend({
  samples: componentOption(
    "error samples",
    z.union([z.array(z.unknown()), objectWith<ErrorSamples>("a source", "collect")], {
      error: "expected a source of samples, such as ensembleRun(), or a list of states",
    }),
  ).optional(),
  varianceFactor: varianceFactorSchema.default(1),
});

const climatologicalSchema = fitSchema.extend({
  count: z.int().min(2).max(100_000).optional(),
  varianceFactor: varianceFactorSchema.default(0.02),
});

function estimated(name: string, source: ErrorSamples, varianceFactor: number, fit: FitOptions): TrainableCovariance {
  const train = async (setup: TreatmentSetup): Promise<CovarianceEstimate> => {
    const { size, model } = setup;
    const structure = plannedStructure(setup, fit);
    const compute = async () => {
      const samples = await source.collect(setup);
      if (samples.size !== size) {
        refuseLength(`covariance: its samples have ${samples.size} values, and the state ${size}`);
      }
      return { ...(await fitCovariance(samples, fit, setup)), count: Float64Array.of(samples.members) };
    };
    // The factor is left out of the key, so that a sweep over it trains once.
    const { count, roots, ...arrays } = await (source.key === undefined
      ? compute()
      : setup.shared(["covariance", source.key, fit], compute, source.dependsOn));
    const scaled = roots.map((value) => value * Math.sqrt(varianceFactor));
    return { model: model?.name ?? "", size, samples: count[0], structure, roots: scaled, ...arrays };
  };
  return {
    name,
    train,
    async start(setup) {
      const estimate = await train(setup);
      return rootOfEstimate(estimate.structure, estimate, setup);
    },
  };
}

/** A static B from samples of background error. By default they come from a short ensemble run on another truth. */
export function trainedCovariance(options: TrainedCovarianceOptions = {}): TrainableCovariance {
  const { samples = ensembleRun(), varianceFactor, ...fit } = parseOptions("trainedCovariance", trainedSchema, options);
  const source = Array.isArray(samples) ? givenSamples(samples, "trainedCovariance") : samples;
  return estimated("trained", source, varianceFactor, fit);
}
configurable(trainedCovariance, "covariance", "trained", trainedSchema);

/** A fraction of the covariance of the model's own climate. */
export function climatologicalCovariance(options: ClimatologicalCovarianceOptions = {}): TrainableCovariance {
  const { count, varianceFactor, ...fit } = parseOptions("climatologicalCovariance", climatologicalSchema, options);
  return estimated("climatological", climateStates(count), varianceFactor, fit);
}
configurable(climatologicalCovariance, "covariance", "climatological", climatologicalSchema);
