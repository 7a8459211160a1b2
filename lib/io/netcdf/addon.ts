import { addonPath, openOptionalAddon } from "../../core/package-root.js";
import type { Slab } from "./header.js";
import type { RawHeader } from "./raw-header.js";

/** An open file. It belongs to the thread that opened it. */
export interface Dataset {
  readonly dataset: unique symbol;
}

export interface RawSlab extends Slab {
  /** The variable's position in the header. */
  readonly variable: number;
}

/** The exports of native/binding/netcdf/module.cc. They throw errors that carry an ErrorCode. */
export interface NetcdfAddon {
  readonly version: string;
  open(path: string): Dataset;
  create(path: string, header: RawHeader): Dataset;
  header(dataset: Dataset): RawHeader;
  readDoubles(dataset: Dataset, slab: RawSlab, into: Float64Array): void;
  writeDoubles(dataset: Dataset, slab: RawSlab, values: Float64Array): void;
  readBytes(dataset: Dataset, slab: RawSlab, into: Uint8Array): void;
  writeBytes(dataset: Dataset, slab: RawSlab, bytes: Uint8Array): void;
  readStrings(dataset: Dataset, slab: RawSlab): string[];
  writeStrings(dataset: Dataset, slab: RawSlab, strings: readonly string[]): void;
  close(dataset: Dataset): void;
}

const REMEDY =
  "Install netcdf-c (libnetcdf-dev with apt, netcdf-devel with dnf, netcdf with brew), then run `ensda build`.";

export const openNetcdfAddon = (file: string) => openOptionalAddon<NetcdfAddon>("NetCDF", file, REMEDY);

let addon: NetcdfAddon | undefined;

/** Loads the addon on first use, so that everything else works without netcdf-c. */
export function netcdfAddon(): NetcdfAddon {
  addon ??= openNetcdfAddon(addonPath("ensda_netcdf"));
  return addon;
}
