import { expect, test } from "vitest";
import { netcdfAddon } from "../../lib/io/netcdf/addon.js";
import { missingFilterAdvice } from "../../lib/io/netcdf/filters.js";
import { NetcdfFile } from "../../lib/io/netcdf/netcdf-file.js";
import { decodeHeader } from "../../lib/io/netcdf/raw-header.js";
import { workspace } from "../support/analysis-files.js";
import { readNetcdf, writeNetcdf } from "../support/netcdf.js";

test("other compression is named when it is missing, and becomes deflate in a copy", () => {
  const { path } = workspace();
  const variables = { t: { dimensions: ["x"], deflateLevel: 1, values: [1, 2] } };
  const addon = netcdfAddon();
  const dataset = addon.open(writeNetcdf(path("a.nc"), { dimensions: { x: 2 }, variables }));
  const raw = addon.header(dataset);
  addon.close(dataset);
  expect(raw.variables[0].filters).toContain(1);
  expect(decodeHeader(raw).variables[0].otherCompression).toBeUndefined();

  // No plugin can be counted on, so the header is given the filter that a zstd file reports.
  const zstd = decodeHeader({ ...raw, variables: [{ ...raw.variables[0], deflateLevel: 0, filters: [2, 32015] }] });
  const message = "NetCDF: Filter error: undefined filter encountered";
  expect(missingFilterAdvice(zstd.variables[0], message)).toMatch(/with zstd, .*HDF5_PLUGIN_PATH/);
  expect(missingFilterAdvice(zstd.variables[0], "NetCDF: Index exceeds dimension bound")).toBeUndefined();
  NetcdfFile.create(path("b.nc"), zstd).close();
  expect(readNetcdf(path("b.nc")).variables.t.deflateLevel).toBe(4);
});
