import { z } from "zod";

/** A value becomes value × scale + offset, and its error becomes error × |scale|. */
export interface Conversion {
  scale?: number;
  offset?: number;
}

/** What becomes of the rows of observation files, alike in a run and in a single analysis. */
export interface TableOptions {
  /** From an observation's type or variable to the ensemble's variable. */
  map?: Readonly<Record<string, string>>;
  /** Into the ensemble's units, by an observation's type or variable, or the variable that it is mapped to. */
  convert?: Readonly<Record<string, Conversion>>;
  /** Whether a gross mismatch that suggests wrong units is an error. By default it is in `analyzeFiles`; a run warns. */
  checkUnits?: boolean;
  rejectDuplicates?: boolean;
  /** Rejects an observation whose departure exceeds this many times √(prior variance + error variance). */
  outlierThreshold?: number;
  /** Keeps observations of one kind at least this far apart. */
  thinKm?: number;
  /** A CSV file to write, with a row for every observation. */
  table?: string;
}

const name = z.string().min(1);

const conversionSchema = z.strictObject({
  scale: z
    .number()
    .refine((scale) => scale !== 0, { error: "expected a number other than 0" })
    .default(1),
  offset: z.number().default(0),
});

export const tableShape = {
  map: z.record(name, name).optional(),
  convert: z.record(name, conversionSchema).optional(),
  checkUnits: z.boolean().optional(),
  rejectDuplicates: z.boolean().optional(),
  outlierThreshold: z.number().positive().optional(),
  thinKm: z.number().positive().optional(),
  table: name.optional(),
};

export type TableSettings = z.output<z.ZodObject<typeof tableShape>>;

/** Tells the user something that does not stop the analysis. */
export type Note = (note: string) => void;
