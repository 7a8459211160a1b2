import { z } from "zod";
import { configurable, writtenAs } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import type { ModelObserver, ObservationNetwork } from "../../core/components/observations.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { parseOptions } from "../../core/options.js";
import type { Station } from "../../core/station.js";
import { bilinearStencil, inField, matrixOfRows, type Stencil } from "../../grids/gaussian-interpolation.js";
import { gridLocations } from "../../grids/spectral-grid.js";
import { readStations } from "../../io/stations.js";
import { builtInStations } from "../../observations/built-in-stations.js";
import { sparseOperator } from "../../observations/sparse-operator.js";
import { stationSchema } from "../two-level/heights.js";
import { moistParameters } from "./moist.js";

/** In the order of the state's fields. */
const TYPES = ["u", "v", "t", "q", "ps"] as const;
export type SoundingType = (typeof TYPES)[number];

/** Li (2007), section 3.3, in m/s, K, kg/kg and Pa. */
export const LI_ERROR_SDS: Readonly<Record<SoundingType, number>> = { u: 1, v: 1, t: 1, q: 1e-4, ps: 100 };

export interface SoundingsOptions {
  /** Default: "stations" if any are given, or else "grid". */
  sites?: "grid" | "stations";
  /** On the grid: u, v, t and q are observed at every n-th point of every n-th row. Default 2. */
  every?: number;
  /** The same for surface pressure. Default 1. */
  surfaceEvery?: number;
  /** Default: the built-in network of 1022 sites. */
  stations?: readonly Station[];
  /** Default: all five. */
  types?: readonly SoundingType[];
  /** Standard deviations of the errors. Default: 1 m/s, 1 K, 1e-4 kg/kg and 100 Pa. */
  errorSds?: Partial<Record<SoundingType, number>>;
  /** What the filter is told that they are. Default: `errorSds`. */
  assumedErrorSds?: Partial<Record<SoundingType, number>>;
  /** Where a vertical localization finds a surface pressure observation: at every level (the default) or the lowest. */
  surfacePressureAt?: "every-level" | "lowest-level";
  /** Default 6. */
  everyHours?: number;
}

const typeSchema = z.enum(TYPES);
const errorsSchema = z.partialRecord(typeSchema, z.number().positive()).optional();

const soundingsSchema = z.strictObject({
  sites: z.enum(["grid", "stations"]).optional(),
  every: z.int().min(1).optional(),
  surfaceEvery: z.int().min(1).optional(),
  stations: writtenAs(z.array(stationSchema).min(1), z.string().min(1), readStations).optional(),
  types: z
    .array(typeSchema)
    .min(1)
    .default([...TYPES]),
  errorSds: errorsSchema,
  assumedErrorSds: errorsSchema,
  surfacePressureAt: z.enum(["every-level", "lowest-level"]).default("every-level"),
  everyHours: z.number().positive().default(6),
});

type Settings = z.output<typeof soundingsSchema>;

const isAtStations = ({ sites, stations }: Settings): boolean => sites === "stations" || stations !== undefined;

const schema = soundingsSchema
  .refine(({ sites, stations }) => sites !== "grid" || !stations, { error: 'sites is "grid", so it takes no stations' })
  .refine((settings) => !isAtStations(settings) || (settings.every ?? settings.surfaceEvery) === undefined, {
    error: "every and surfaceEvery thin the grid, and do not apply to stations",
  });

/** Where a field is observed, and the weights that take it there. */
interface Site extends Station {
  readonly stencil: Stencil;
}

function gridSites(grid: SpectralGrid, every: number): Site[] {
  const { coordinates, count } = gridLocations(grid);
  const isObserved = (point: number) =>
    Math.floor(point / grid.longitudes) % every === 0 && (point % grid.longitudes) % every === 0;
  const points = Array.from({ length: count }, (_, point) => point).filter(isObserved);
  return points.map((point) => ({
    lat: coordinates[2 * point],
    lon: coordinates[2 * point + 1],
    stencil: [[point, 1]],
  }));
}

/** A wind's components have no value at the pole to interpolate to, so stations beyond the last row read that row. */
function stationSites(grid: SpectralGrid, stations: readonly Station[]): Site[] {
  const { degrees } = gaussianLatitudes(grid.latitudes);
  return stations.map(({ lat, lon }) => {
    const within = { lat: Math.max(-degrees[0], Math.min(degrees[0], lat)), lon };
    return { lat, lon, stencil: bilinearStencil(degrees, grid.longitudes, within) };
  });
}

/** Each has its field's first element in the state, and a height that is ln σ, or NaN for every level. */
function observationsOf(settings: Settings, model: Model) {
  const grid = moistParameters(model, "soundings");
  const stations = isAtStations(settings) ? stationSites(grid, settings.stations ?? builtInStations()) : undefined;
  const aloft = stations ?? gridSites(grid, settings.every ?? 2);
  const surface = stations ?? gridSites(grid, settings.surfaceEvery ?? 1);
  const heights = Array.from(grid.sigma, Math.log);
  const surfaceHeight = settings.surfacePressureAt === "every-level" ? Number.NaN : heights[0];
  const levels = TYPES.slice(0, -1).flatMap((type) => heights.map((height) => ({ type, height, sites: aloft })));
  return [...levels, { type: "ps" as const, height: surfaceHeight, sites: surface }]
    .map((field, index) => ({ ...field, offset: index * grid.latitudes * grid.longitudes }))
    .filter(({ type }) => settings.types.includes(type))
    .flatMap(({ type, height, offset, sites }) => sites.map((site) => ({ type, height, offset, site })));
}

function observer(settings: Settings, model: Model): ModelObserver {
  const rows = observationsOf(settings, model);
  const matrix = matrixOfRows(rows.map(({ site, offset }) => inField(site.stencil, offset)));
  const coordinates = Float64Array.from(rows.flatMap(({ site }) => [site.lat, site.lon]));
  const vertical = Float64Array.from(rows, ({ height }) => height);
  const types = rows.map(({ type }) => type);
  const errorSd = (type: SoundingType) => settings.errorSds?.[type] ?? LI_ERROR_SDS[type];
  return {
    operator: sparseOperator(matrix, model.size),
    errorSds: Float64Array.from(types, errorSd),
    assumedErrorSds: Float64Array.from(types, (type) => settings.assumedErrorSds?.[type] ?? errorSd(type)),
    locations: { geometry: { kind: "sphere" }, count: rows.length, coordinates, vertical },
    types,
    observedElements: isAtStations(settings) ? undefined : matrix.columns.slice(),
  };
}

/**
 * Observes u, v, t and q on every level of the moist model, and ps, at grid points (Li 2007) or at stations. Observations
 * run field by field, as the state does. A truth of another resolution is first converted to the model's grid and levels.
 */
export function soundings(options: SoundingsOptions = {}): ObservationNetwork {
  const settings = parseOptions("soundings", schema, options);
  return {
    name: "soundings",
    everyHours: settings.everyHours,
    observesConvertedTruth: true,
    observe: (model) => observer(settings, model),
  };
}
configurable(soundings, "network", "soundings", soundingsSchema);
