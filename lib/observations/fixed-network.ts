import { z } from "zod";
import type { ObservationNetwork, ObservationOperator } from "../core/components/observations.js";
import { refuse } from "../core/errors.js";
import type { Locations } from "../core/locations.js";
import { parseOptions } from "../core/options.js";
import {
  checkCount,
  errorOfEach,
  errorsSchema,
  locationsSchema,
  operatorSchema,
  typeOfEach,
  typesSchema,
} from "./given-observations.js";

export interface FixedNetworkOptions {
  /** Applied to the truth and to the members alike. */
  operator: ObservationOperator;
  everyHours: number;
  /** Standard deviations: one for all, or one each. */
  errorSds: number | ArrayLike<number>;
  /** What the filter is told they are. Default: `errorSds`. */
  assumedErrorSds?: number | ArrayLike<number>;
  /** Observations at each time. Needed only if neither `locations` nor a list of `errorSds` tells it. */
  count?: number;
  /** Needed for localization. */
  locations?: Locations;
  /** Default "observation". */
  types?: string | readonly string[];
}

const fixedNetworkSchema = z.strictObject({
  operator: operatorSchema,
  everyHours: z.number().positive(),
  errorSds: errorsSchema,
  assumedErrorSds: errorsSchema.optional(),
  count: z.int().min(0).max(1e8).optional(),
  locations: locationsSchema.optional(),
  types: typesSchema.default("observation"),
});

/** A network for twin experiments: the same observations of the truth at regular times, with Gaussian errors. */
export function fixedNetwork(options: FixedNetworkOptions): ObservationNetwork {
  const settings = parseOptions("fixedNetwork", fixedNetworkSchema, options);
  const { operator, locations, errorSds, assumedErrorSds = errorSds } = settings;
  const count =
    settings.count ?? locations?.count ?? (typeof options.errorSds === "number" ? undefined : errorSds.length);
  if (count === undefined) {
    refuse("fixedNetwork: give count, locations, or a list of errorSds, to tell how many observations there are");
  }
  if (locations) checkCount("fixedNetwork.locations", locations.count, count);
  const observer = {
    operator,
    locations,
    errorSds: errorOfEach("fixedNetwork.errorSds", errorSds, count),
    assumedErrorSds: errorOfEach("fixedNetwork.assumedErrorSds", assumedErrorSds, count),
    types: typeOfEach("fixedNetwork.types", settings.types, count),
  };
  return { name: "fixed network", everyHours: settings.everyHours, observe: () => observer };
}
