/** The filters that apply the Kalman gain itself, localized by a Schur product. */

import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Filter } from "../../core/components/filter.js";
import { emptyEnsemble } from "../../core/ensemble.js";
import type { Localization } from "../../core/locations.js";
import { parseOptions } from "../../core/options.js";
import { drawNormals } from "../../core/perturbations.js";
import { localizationSchema, localize } from "../../grids/localization/localization.js";
import { kernelMethod } from "../define-method.js";

export interface GainFilterOptions {
  /** `gaspariCohn` or `gaussian`. None by default. */
  localization?: Localization;
}

const gainSchema = z.strictObject({
  localization: localizationSchema
    .refine(({ taper }) => taper.kind !== "box" && !taper.square, {
      error: "a box is not a correlation, so its product with a covariance can be indefinite: use a Gaspari–Cohn taper",
    })
    .optional(),
});

/** The deterministic EnKF (Sakov & Oke 2008): the Kalman mean, and half the gain for the perturbations. */
export function denkf(options: GainFilterOptions = {}): Filter {
  const { localization } = parseOptions("denkf", gainSchema, options);
  return kernelMethod({ name: "denkf", localization, isKalman: true }, async (input, { backend, signal }) =>
    backend.updates.denkf(input, localization && localize(localization, input), signal),
  );
}
configurable(denkf, "base filter", "denkf", gainSchema);

/** The EnKF with perturbed observations (Burgers et al. 1998). They are centred, so the mean is the Kalman filter's. */
export function stochasticEnkf(options: GainFilterOptions = {}): Filter {
  const { localization } = parseOptions("stochasticEnkf", gainSchema, options);
  return kernelMethod({ name: "stochastic-enkf", localization, isKalman: true }, async (input, context) => {
    const local = localization && localize(localization, input);
    const noise = drawNormals(
      emptyEnsemble(input.ensemble.members, input.values.length),
      "perturbed observations",
      context,
    );
    await context.backend.updates.stochasticEnkf(input, noise, local, context.signal);
  });
}
configurable(stochasticEnkf, "base filter", "stochastic-enkf", gainSchema);
