/** What is checked before netcdf-c sees a path. */

import { closeSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { refuseFile } from "../../core/errors.js";
import { classicExtent } from "./classic-extent.js";

const HDF5_SIGNATURE = "894844460d0a1a0a";

/** Leading bytes of files that are often given by mistake, with the way out. */
const OTHER_FORMATS: readonly (readonly [hex: string, fault: string])[] = [
  ["1f8b", "it is compressed with gzip; unpack it first"],
  ["504b0304", "it is a zip archive; unpack it first"],
  ["47524942", "it is GRIB, not NetCDF; convert it first, for example with `cdo -f nc copy`"],
];

/** An absolute path, which netcdf-c cannot take for a URL to fetch. */
export function localPath(path: string): string {
  if (typeof path !== "string" || path === "" || path.includes("\0")) refuseFile("that is not a path");
  if (/^\s*(\[.*\])?[a-z][a-z\d+.-]*:\/\//i.test(path)) refuseFile("it is a URL, and only local files are used");
  return resolve(path);
}

function hexAt(descriptor: number, position: number): string {
  const bytes = Buffer.alloc(8);
  return bytes.toString("hex", 0, readSync(descriptor, bytes, 0, bytes.length, position));
}

/** HDF5 may follow a block of the user's own, of 512 bytes or a power of two above. */
function isHdf5(descriptor: number, fileBytes: number): boolean {
  for (let position = 0; position < fileBytes; position = Math.max(512, 2 * position)) {
    if (hexAt(descriptor, position) === HDF5_SIGNATURE) return true;
  }
  return false;
}

function checkContent(descriptor: number, fileBytes: number): void {
  const head = hexAt(descriptor, 0);
  if (/^4344460[125]/.test(head)) {
    const needed = classicExtent(descriptor, fileBytes, Number(head[7]));
    if (fileBytes < needed)
      refuseFile(`it is cut short: it has ${fileBytes} of the ${needed} bytes that its header describes`);
  } else if (!isHdf5(descriptor, fileBytes)) {
    refuseFile(OTHER_FORMATS.find(([hex]) => head.startsWith(hex))?.[1] ?? "it is not a NetCDF file");
  }
}

/** Refuses anything but a NetCDF file. HDF5 finds out for itself whether one of its files is whole. */
export function checkReadable(path: string): void {
  const status = statSync(path, { throwIfNoEntry: false }) ?? refuseFile("there is no such file");
  if (!status.isFile())
    refuseFile(status.isDirectory() ? "it is a folder, not a file" : "it is a pipe or a device, not a file");
  if (status.size === 0) refuseFile("it is empty");
  const descriptor = openSync(path, "r");
  try {
    checkContent(descriptor, status.size);
  } finally {
    closeSync(descriptor);
  }
}
