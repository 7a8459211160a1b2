import type { EnsdaError } from "../../core/errors.js";
import type { ColumnRoles } from "../csv/column-roles.js";
import type { CsvTable } from "../csv/csv-table.js";
import type { NumberReader } from "../csv/number-reader.js";
import type { ObservationFileOptions } from "./file-options.js";

export type Cells = readonly string[];
export type RowReader<Value> = (cells: Cells, line: number) => Value;

/** One table of observations, as the readers of a row's parts see it. */
export interface CsvReading {
  readonly table: CsvTable;
  readonly roles: ColumnRoles;
  readonly numbers: NumberReader;
  readonly options: ObservationFileOptions;
  readonly notes: string[];
  /** By default it names the header's line. */
  fault(message: string, line?: number): EnsdaError;
}
