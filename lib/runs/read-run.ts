import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { ExperimentConfig } from "../config/config.js";
import { parseOptions } from "../core/options.js";
import type { ExperimentResult } from "../cycling/run-experiment.js";
import type { PlotData } from "../diagnostics/plot-data.js";
import { configOf, readManifest } from "./manifest.js";
import type { Provenance } from "./provenance.js";
import { readSeries } from "./read-series.js";
import { FILES, readStored, type StoredFormat, storedResultSchema, withNaNs } from "./stored-json.js";

export interface StoredRun {
  readonly name: string;
  /** Absent for an experiment of objects. */
  readonly config?: ExperimentConfig;
  readonly provenance: Provenance;
  /** Absent until the run has ended. */
  readonly result?: ExperimentResult;
  readonly spinup: number;
  /** The number of the cycle at which it is to end. */
  readonly totalCycles?: number;
  /** Of the errors and spreads. */
  readonly units?: string;
  /** The columns of cycles.csv, spin-up included. */
  readonly series: Record<string, Float64Array>;
  /** As of the last checkpoint. */
  readonly plotData?: PlotData;
}

const optionsSchema = z.strictObject({ mostPoints: z.int().min(1).optional() });

const list = z.array(z.unknown());
const plotFileSchema = z.object({
  plotData: z.object({ fields: list, stations: list, rankHistograms: z.object({}) }).optional(),
});
const plotFormat = { schema: plotFileSchema, remedy: "Delete it for a report without the figures of fields." };

const readIfThere = (path: string, format: StoredFormat) => (existsSync(path) ? readStored(path, format) : undefined);

/** Reads a run directory, finished or not. Longer series are thinned by block means to at most `mostPoints`. */
export async function readRun(directory: string, options: { mostPoints?: number } = {}): Promise<StoredRun> {
  parseOptions("readRun.directory", z.string().min(1), directory);
  const { mostPoints = Infinity } = parseOptions("readRun", optionsSchema, options);
  const manifest = await readManifest(directory);
  const { name, provenance, spinup, totalCycles, units } = manifest;
  const summary = await readIfThere(join(directory, FILES.summary), { schema: storedResultSchema });
  const result = summary && (withNaNs(summary) as ExperimentResult);
  const leastRows = result && !result.blowUp ? totalCycles : 0;
  return {
    name,
    config: configOf(manifest),
    provenance,
    result,
    spinup,
    totalCycles,
    units,
    series: await readSeries(join(directory, FILES.cycles), mostPoints, leastRows),
    plotData: (await readIfThere(join(directory, FILES.plotData), plotFormat))?.plotData as PlotData | undefined,
  };
}
