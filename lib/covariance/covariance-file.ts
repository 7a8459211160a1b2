import { z } from "zod";
import { parseOptions } from "../core/options.js";
import { encodeArrays, readArrayFile, writeArrayFile } from "../io/array-file.js";
import { type CovarianceEstimate, ESTIMATE_ARRAYS } from "./estimate.js";
import { estimateSchema } from "./stored.js";

const FORMAT = { noun: "covariance", mark: "ENSDACOV", version: 1, arrays: ESTIMATE_ARRAYS, schema: estimateSchema };

export function encodeCovariance(estimate: CovarianceEstimate): Generator<Uint8Array> {
  const { model, size, samples, structure } = estimate;
  return encodeArrays(FORMAT, { model, size, samples, structure }, estimate);
}

/** Reads what `writeCovariance` or `ensda train` wrote, for `storedCovariance`. */
export async function readCovariance(path: string): Promise<CovarianceEstimate> {
  return readArrayFile(parseOptions("readCovariance.path", z.string().min(1), path), FORMAT);
}

/** The file appears only once it is whole. */
export async function writeCovariance(path: string, estimate: CovarianceEstimate): Promise<void> {
  parseOptions("writeCovariance.path", z.string().min(1), path);
  await writeArrayFile(path, encodeCovariance(parseOptions("writeCovariance.estimate", estimateSchema, estimate)));
}
