/** HDF5's filters, by their registered numbers. */
import type { Variable } from "./header.js";

const [DEFLATE, SHUFFLE, FLETCHER32] = [1, 2, 3];
const NAMES = new Map([
  [4, "szip"],
  [307, "bzip2"],
  [32001, "blosc"],
  [32004, "lz4"],
  [32008, "bitshuffle"],
  [32013, "zfp"],
  [32015, "zstd"],
  [32026, "blosc2"],
]);

/** Takes the place of other compression: every reader has deflate, and unlike some filters it loses nothing. */
export const SUBSTITUTE_DEFLATE_LEVEL = 4;

/** The names of those among `filters` that not every netcdf-c has. */
export function otherCompressionOf(filters: readonly number[]): string[] {
  return filters
    .filter((filter) => ![DEFLATE, SHUFFLE, FLETCHER32].includes(filter))
    .map((filter) => NAMES.get(filter) ?? `HDF5 filter ${filter}`);
}

/** What to tell the user if netcdf-c's `message` means that it lacks a filter of the variable. */
export function missingFilterAdvice({ otherCompression }: Variable, message: string): string | undefined {
  // Before version 4.9 a missing filter is one more "HDF error".
  const isCertain = /filter/i.test(message);
  if (!isCertain && !(otherCompression && message === "NetCDF: HDF error")) return undefined;
  const filter = otherCompression?.join(" and ") ?? "a filter";
  const path = process.env.HDF5_PLUGIN_PATH;
  return (
    `it is compressed with ${filter}, ${isCertain ? "which this netcdf-c lacks" : "and is damaged or the filter is missing"}. ` +
    `Set HDF5_PLUGIN_PATH (now ${path ? `"${path}"` : "unset"}) to a folder that holds the HDF5 plugin for it, ` +
    "or run `nccopy -F none` on the file where it was written."
  );
}
