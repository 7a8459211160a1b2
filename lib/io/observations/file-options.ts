import { z } from "zod";
import type { DateOrder } from "../../core/time/date-time.js";
import { ROLES, type Role } from "../csv/column-roles.js";

export const LEVEL_UNITS = ["Pa", "hPa", "m", "level"] as const;

/** How to read an observation file. An option that does not apply to the file is refused. */
export interface ObservationFileOptions {
  /** CSV: the header of the column for a role, such as `{ lat: "Breite" }`. An empty header leaves the role unfilled. */
  columns?: Partial<Record<Role, string>>;
  /** CSV: the variable of every row, where no column gives it. */
  variable?: string;
  /** From the file's name for a quantity (a wide table's header, a variable, a DART type) to the ensemble's. */
  rename?: Record<string, string>;
  /** CSV: the error standard deviation where the file gives none. */
  errorSd?: number;
  /** CSV: the same by variable, which takes precedence. */
  errorSds?: Record<string, number>;
  /** CSV: the units of levels where the file gives none. Default: the ensemble's own. */
  levelUnits?: (typeof LEVEL_UNITS)[number];
  /** CSV: further markers of a missing value. */
  missing?: string[];
  /** CSV: the decimal mark, where the file leaves it in doubt. */
  decimal?: "point" | "comma";
  /** CSV: how to read 01/02/2024. */
  dateOrder?: DateOrder;
  /** obs_seq: the name of the copy that holds the values. Default: the observations. */
  copy?: string;
  /** obs_seq: the highest incoming quality flag accepted. Default 3. */
  maxQc?: number;
}

const name = z.string().min(1);

export const observationFileSchema = z
  .strictObject({
    columns: z.strictObject(Object.fromEntries(ROLES.map((role) => [role, z.string().optional()]))),
    variable: name,
    rename: z.record(name, name),
    errorSd: z.number().positive(),
    errorSds: z.record(name, z.number().positive()),
    levelUnits: z.enum(LEVEL_UNITS),
    missing: z.array(z.string()),
    decimal: z.enum(["point", "comma"]),
    dateOrder: z.enum(["dmy", "mdy"]),
    copy: name,
    maxQc: z.number(),
  })
  .partial();

/** The flag for each option, and the only format to which it applies. */
export const OPTION_FLAGS: Readonly<Record<keyof ObservationFileOptions, readonly [string, ("CSV" | "obs_seq")?]>> = {
  columns: ["--obs-column", "CSV"],
  variable: ["--obs-variable NAME", "CSV"],
  rename: ["--obs-variable"],
  errorSd: ["--obs-error", "CSV"],
  errorSds: ["--obs-error", "CSV"],
  levelUnits: ["--obs-level-units", "CSV"],
  missing: ["--obs-missing", "CSV"],
  decimal: ["--obs-decimal", "CSV"],
  dateOrder: ["--obs-date-order", "CSV"],
  copy: ["--obs-copy", "obs_seq"],
  maxQc: ["--obs-max-qc", "obs_seq"],
};
