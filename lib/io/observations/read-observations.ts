import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { readTextFile } from "../text-file.js";
import { type ObservationFileOptions, OPTION_FLAGS, observationFileSchema } from "./file-options.js";
import { isObsSeq, parseObsSeq } from "./obs-seq.js";
import { parseObservationCsv } from "./observation-csv.js";
import type { ObservationTable } from "./observation-table.js";

export type { ObservationFileOptions };

/** Just under the longest string that V8 can hold. */
const MAX_BYTES = 500 * 2 ** 20;

/** Reads a CSV table or a DART ASCII observation sequence, told apart by their content. */
export async function readObservations(
  path: string,
  options: ObservationFileOptions = {},
  allowsPlane = false,
): Promise<ObservationTable> {
  const checked: ObservationFileOptions = parseOptions("observations", observationFileSchema, options);
  const text = await readTextFile(path, { description: "observation file", maxBytes: MAX_BYTES });
  const format = isObsSeq(text) ? "obs_seq" : "CSV";
  for (const [option, [flag, only = format]] of Object.entries(OPTION_FLAGS)) {
    if (only === format || Reflect.get(checked, option) === undefined) continue;
    refuse(`${flag} applies only to ${only} files, and ${path} is read as ${format}`);
  }
  const table =
    format === "CSV" ? parseObservationCsv(text, path, checked, allowsPlane) : parseObsSeq(text, path, checked);
  // V8 remembers the last text that a pattern matched, which would keep the whole file in memory.
  /./.test(".");
  return table;
}
