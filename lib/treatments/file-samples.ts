import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import { parseOptions } from "../core/options.js";
import { readStates } from "../models/state-files.js";
import type { SampleSource } from "./samples.js";

export const fileSamplesSchema = z.strictObject({ path: z.string().min(1) });

/** The members of a NetCDF file in the model's layout, such as another system's ensemble. */
export function fileSamples(options: { path: string }): SampleSource {
  const { path } = parseOptions("fileSamples", fileSamplesSchema, options);
  return { collect: ({ model, size }) => readStates(path, model ?? { size }) };
}
configurable(fileSamples, "samples", "file", fileSamplesSchema);
