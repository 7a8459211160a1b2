import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Filter } from "../../core/components/filter.js";
import type { Localization } from "../../core/locations.js";
import { parseOptions } from "../../core/options.js";
import { localizationSchema, localize } from "../../grids/localization/localization.js";
import { withMergedColumns } from "../../grids/localization/merged-columns.js";
import { interpolatedLetkf } from "../../grids/localization/weight-interpolation.js";
import { kernelMethod } from "../define-method.js";

export interface EnsrfOptions {
  /** None by default. */
  localization?: Localization;
}

export interface LetkfOptions {
  localization: Localization;
  /** Solves at every nth row and column of the grid, and interpolates the weights between. 1, the default, is exact. */
  weightStride?: number;
}

const ensrfSchema = z.strictObject({ localization: localizationSchema.optional() });
const letkfSchema = z.strictObject({ localization: localizationSchema, weightStride: z.int().min(1).optional() });
const etkfSchema = z.strictObject({
  localization: z.undefined({ error: "the ETKF is global; its localized form is the letkf" }).optional(),
});

/** The serial ensemble square-root filter (Whitaker & Hamill 2002). It takes observations in the order given. */
export function ensrf(options: EnsrfOptions = {}): Filter {
  const { localization } = parseOptions("ensrf", ensrfSchema, options);
  return kernelMethod({ name: "ensrf", localization, isKalman: true }, async (input, { backend, signal }) =>
    backend.filters.ensrf(input, localization && localize(localization, input), signal),
  );
}
configurable(ensrf, "base filter", "ensrf", ensrfSchema);

/** The global ensemble transform Kalman filter, with the symmetric square root. */
export function etkf(options: Record<string, never> = {}): Filter {
  parseOptions("etkf", etkfSchema, options);
  return kernelMethod({ name: "etkf", isKalman: true }, (input, { backend, signal }) =>
    backend.filters.etkf(input, signal),
  );
}
configurable(etkf, "base filter", "etkf", etkfSchema);

/** The local ETKF (Hunt et al. 2007): one transform a point, with each R⁻¹ weighted by distance. */
export function letkf(options: LetkfOptions): Filter {
  const { localization, weightStride = 1 } = parseOptions("letkf", letkfSchema, options);
  return kernelMethod(
    { name: "letkf", localization, ...(weightStride > 1 && { weightStride }) },
    async (input, context) => {
      const problem = withMergedColumns(localize(localization, input));
      // Observations lie on no grid, so values there get a local analysis of their own.
      if (weightStride === 1 || input.isAtObservations)
        return context.backend.filters.letkf(input, problem, context.signal);
      return interpolatedLetkf(input, problem, weightStride, context);
    },
  );
}
configurable(letkf, "base filter", "letkf", letkfSchema);
