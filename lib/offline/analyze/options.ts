import { z } from "zod";
import type { Filter } from "../../core/components/filter.js";
import type { Treatment } from "../../core/components/treatment.js";
import { parseOptions } from "../../core/options.js";
import { type ExecutionOptions, executionShape, methodShape, seedSchema } from "../../cycling/experiment.js";
import type { ObservationFileOptions } from "../../io/observations/read-observations.js";
import { type TableOptions, tableShape } from "../../observations/table-options.js";

export const EXTRA_FIELDS = ["mean", "spread", "increment"] as const;
export type ExtraField = (typeof EXTRA_FIELDS)[number];

/** Either end may be left open. */
export interface Bounds {
  min?: number;
  max?: number;
}

export interface AnalyzeFilesOptions extends ExecutionOptions, TableOptions {
  /** One NetCDF file with a member dimension, or one file a member. */
  ensemble: string | readonly string[];
  /** CSV or DART obs_seq files. */
  observations: string | readonly string[];
  /** The analysis. With a file a member: a folder, or a name holding "{name}" or "{member}". */
  out: string;
  filter: Filter;
  /** None by default. */
  treatments?: readonly Treatment[];
  /** For filters and treatments that draw random numbers. Default 1. */
  seed?: number;
  /** The member dimension, where attributes and usual names do not show it. */
  memberDim?: string;
  /** An index, from 0, for each dimension that is not member, level, latitude or longitude. */
  select?: Readonly<Record<string, number>>;
  /** The variables to analyse. Default: every gridded variable that has members. */
  variables?: readonly string[];
  /** Leaves out members in which a whole variable is missing, and copies them unchanged. Default false. */
  skipEmptyMembers?: boolean;
  /** Whether a wild member is an error, and members that are zeros or copies are named. Default true. */
  checkMembers?: boolean;
  /** By variable: the range to which every member of the analysis is clipped. */
  bounds?: Readonly<Record<string, Bounds>>;
  /** How to read the observation files. */
  observationFormat?: ObservationFileOptions;
  /** Uses only observations in a window of this length, centred on the analysis time. */
  windowHours?: number;
  /** The time of an ensemble whose file gives none, such as "2024-01-31T12:00". */
  analysisTime?: string;
  /** Compares each observation with the ensemble at its own time. Default false. */
  fourDimensional?: boolean;
  /** Fields to write beside each analysed variable. */
  extraFields?: readonly ExtraField[];
  /** Hears each of the result's `notes` as it arises. */
  onNote?: (note: string) => void;
}

const name = z.string().min(1);
const paths = z.preprocess((value) => (typeof value === "string" ? [value] : value), z.array(name).min(1));
const positive = z.number().positive().optional();

const boundsSchema = z
  .strictObject({ min: z.number().optional(), max: z.number().optional() })
  .refine(({ min, max }) => (min ?? max) !== undefined, { error: "expected a minimum, a maximum or both" })
  .refine(({ min = -Infinity, max = Infinity }) => min < max, { error: "the minimum must be below the maximum" });

const schema = z.strictObject({
  ensemble: paths,
  observations: paths,
  out: name,
  ...methodShape,
  seed: seedSchema,
  memberDim: name.optional(),
  select: z.record(name, z.int().min(0)).optional(),
  variables: z.array(name).min(1).optional(),
  skipEmptyMembers: z.boolean().default(false),
  checkMembers: z.boolean().default(true),
  bounds: z.record(name, boundsSchema).default({}),
  // The reader checks its own options.
  observationFormat: z.custom<ObservationFileOptions>().optional(),
  ...tableShape,
  checkUnits: z.boolean().default(true),
  windowHours: positive,
  analysisTime: name.optional(),
  fourDimensional: z.boolean().default(false),
  extraFields: z.array(z.enum(EXTRA_FIELDS)).default([]),
  onNote: z.custom<(note: string) => void>((value) => typeof value === "function", "expected a function").optional(),
  ...executionShape,
});

/** Options that have been checked, with every default filled in. */
export type Settings = z.output<typeof schema> & {
  /** Set where observations have pressures on σ levels: heights are then ln σ, as a model's are. */
  logSigma?: boolean;
};

export function resolveSettings(options: AnalyzeFilesOptions): Settings {
  return parseOptions("analyzeFiles", schema, options);
}
