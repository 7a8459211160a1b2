/** What is done with the errors of observations, apart from the analysis itself. */

import type { ObservationErrors, ObservationSet } from "../core/components/observations.js";
import type { RandomStream } from "../core/random.js";

type WithErrors = Pick<ObservationSet, "errors" | "errorVariances">;

export const errorsOfSds = (sds: Float64Array): ObservationErrors => ({ variances: sds.map((sd) => sd * sd) });

/** The two members by which a set holds its errors. */
export const holding = (errors: ObservationErrors): WithErrors => ({ errors, errorVariances: errors.variances });

/** A user's own set has only the array, and a wrapper may have replaced it. */
export function errorsOf({ errors, errorVariances }: WithErrors): ObservationErrors {
  return errors?.variances === errorVariances ? errors : { variances: errorVariances };
}

/** Adds one draw of the errors, in place. */
export function addNoise(values: Float64Array, { variances }: ObservationErrors, random: RandomStream): void {
  for (let index = 0; index < values.length; index++) values[index] += Math.sqrt(variances[index]) * random.normal();
}
