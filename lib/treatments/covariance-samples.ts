import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import { type Covariance, covarianceSchema } from "../core/components/covariance.js";
import { sharedEnsemble } from "../core/ensemble.js";
import { parseOptions } from "../core/options.js";
import { sampleRoot } from "../covariance/roots.js";
import { type SampleSource, sampleSchema } from "./samples.js";

export interface CovarianceSampleOptions {
  covariance: Covariance;
  /** Default 400, or twice the members if that is more. */
  count?: number;
}

const covarianceSamplesSchema = z.strictObject({
  covariance: covarianceSchema,
  count: sampleSchema.shape.count,
});

/** Gaussian draws from a static B, for `additive`. */
export function covarianceSamples(options: CovarianceSampleOptions): SampleSource {
  const { covariance, count } = parseOptions("covarianceSamples", covarianceSamplesSchema, options);
  return {
    async collect(setup) {
      const samples = sharedEnsemble(count ?? Math.max(400, 2 * setup.members), setup.size);
      await sampleRoot(await covariance.start(setup), samples, (sample) => setup.random("draw", sample), setup);
      return samples;
    },
  };
}
configurable(covarianceSamples, "samples", "covariance", covarianceSamplesSchema);
