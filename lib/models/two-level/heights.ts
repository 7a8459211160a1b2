import { z } from "zod";
import { configurable, writtenAs } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import type { ObservationNetwork, ObservationOperator } from "../../core/components/observations.js";
import { type Ensemble, emptyEnsemble, sharedEnsemble } from "../../core/ensemble.js";
import { parseOptions } from "../../core/options.js";
import type { Station } from "../../core/station.js";
import { gaussianInterpolation } from "../../grids/gaussian-interpolation.js";
import { readStations } from "../../io/stations.js";
import { builtInStations } from "../../observations/built-in-stations.js";
import { sparseMap } from "../../observations/sparse-operator.js";
import { twoLevelParameters } from "./two-level.js";

const TYPES = ["height-750", "height-250"];

export interface HeightsOptions {
  /** Default: the built-in network of 1022 sites. */
  stations?: readonly Station[];
  /** The standard deviation of the error, in metres. Default 10. */
  errorSd?: number;
  /** What the filter is told that it is. Default: `errorSd`. */
  assumedErrorSd?: number;
  /** Default 12. */
  everyHours?: number;
}

export const stationSchema = z.object({ lat: z.number().min(-90).max(90), lon: z.number().min(-360).max(360) });

export const heightsSchema = z.strictObject({
  stations: writtenAs(z.array(stationSchema), z.string().min(1), readStations).optional(),
  errorSd: z.number().positive().default(10),
  assumedErrorSd: z.number().positive().optional(),
  everyHours: z.number().positive().default(12),
});

function heightOperator(model: Model, stations: readonly Station[]): ObservationOperator {
  const parameters = twoLevelParameters(model, "heights");
  const fieldsSize = TYPES.length * parameters.latitudes * parameters.longitudes;
  const interpolation = sparseMap(gaussianInterpolation(parameters, stations, TYPES.length), fieldsSize);
  // Work space by ensemble size. A call takes one out while it runs, so calls may overlap.
  const idleFields = new Map<number, Ensemble>();
  async function withFields(members: number, work: (fields: Ensemble) => Promise<void>): Promise<void> {
    const fields = idleFields.get(members) ?? sharedEnsemble(members, fieldsSize);
    idleFields.delete(members);
    await work(fields);
    idleFields.set(members, fields);
  }
  const operator: ObservationOperator = async (ensemble, context) => {
    const predictions = emptyEnsemble(ensemble.members, TYPES.length * stations.length);
    await withFields(ensemble.members, async (fields) => {
      await context.backend.twoLevel.heights(parameters, ensemble, fields, context.signal);
      await interpolation.apply(fields, predictions, context);
    });
    return predictions;
  };
  operator.linearize = async (states, { backend, signal }) => {
    const derivative = await backend.linear.heights(parameters, states, signal);
    return {
      apply: (input, output, context) =>
        withFields(input.members, async (fields) => {
          await derivative.tangent(input, fields, context.signal);
          await interpolation.apply(fields, output, context);
        }),
      adjoint: (output, input, context) =>
        withFields(output.members, async (fields) => {
          await interpolation.adjoint(output, fields, context);
          await derivative.adjoint(fields, input, context.signal);
        }),
    };
  };
  return operator;
}

/** Geopotential heights of the two-level model at each station: 750 hPa, then 250 hPa. */
export function heights(options: HeightsOptions = {}): ObservationNetwork {
  const settings = parseOptions("heights", heightsSchema, options);
  const stations = settings.stations ?? builtInStations();
  const count = TYPES.length * stations.length;
  const coordinates = Float64Array.from(stations.flatMap(({ lat, lon }) => TYPES.flatMap(() => [lat, lon])));
  return {
    name: "heights",
    everyHours: settings.everyHours,
    observe: (model) => ({
      operator: heightOperator(model, stations),
      errorSds: new Float64Array(count).fill(settings.errorSd),
      assumedErrorSds: new Float64Array(count).fill(settings.assumedErrorSd ?? settings.errorSd),
      locations: { geometry: { kind: "sphere" }, count, coordinates },
      types: stations.flatMap(() => TYPES),
    }),
  };
}
configurable(heights, "network", "heights", heightsSchema);
