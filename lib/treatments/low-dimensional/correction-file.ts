import { z } from "zod";
import { parseOptions } from "../../core/options.js";
import { encodeArrays, readArrayFile, writeArrayFile } from "../../io/array-file.js";
import { CORRECTION_ARRAYS, type Correction, correctionSchema } from "./correction.js";

const FORMAT = {
  noun: "correction",
  mark: "ENSDACOR",
  version: 1,
  arrays: CORRECTION_ARRAYS,
  schema: correctionSchema,
};

export function encodeCorrection(correction: Correction): Generator<Uint8Array> {
  const { model, size, intervalHours, samples } = correction;
  return encodeArrays(FORMAT, { model, size, intervalHours, samples }, correction);
}

/** Reads what `writeCorrection` or `ensda train` wrote. */
export async function readCorrection(path: string): Promise<Correction> {
  return readArrayFile(parseOptions("readCorrection.path", z.string().min(1), path), FORMAT);
}

/** The file appears only once it is whole. */
export async function writeCorrection(path: string, correction: Correction): Promise<void> {
  parseOptions("writeCorrection.path", z.string().min(1), path);
  const checked = parseOptions("writeCorrection.correction", correctionSchema, correction);
  await writeArrayFile(path, encodeCorrection(checked));
}
