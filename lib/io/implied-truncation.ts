import { gaussianLatitudes } from "../core/gaussian-grid.js";
import { quadraticGrid } from "../grids/spectral-grid.js";
import type { NetcdfFile } from "./netcdf/netcdf-file.js";
import { findDimension, modelIndices } from "./state-axes.js";
import { findVariable } from "./state-file.js";

const FEWEST_LONGITUDES = 16;
const MOST_LONGITUDES = 1024;

/** The highest truncation whose Gaussian grid is that of a variable. Any other grid is refused. */
export function impliedTruncation(file: NetcdfFile, name: string): number {
  const variable = findVariable(file, name);
  const north = { name: "lat", units: "degrees_north" };
  const rows = findDimension(file, variable, north);
  const columns = findDimension(file, variable, { name: "lon", units: "degrees_east" });
  const [latitudes, longitudes] = [file.lengthOf(rows), file.lengthOf(columns)];
  const truncation = Math.floor((longitudes - 1) / 3);
  const grid = longitudes >= FEWEST_LONGITUDES && longitudes <= MOST_LONGITUDES ? quadraticGrid(truncation) : undefined;
  if (grid?.latitudes !== latitudes || grid.longitudes !== longitudes) {
    const examples = "such as 48 × 96 for T31 or 64 × 128 for T42";
    file.refuse(
      `its grid of ${latitudes} latitudes × ${longitudes} longitudes is not a Gaussian grid of the model, ${examples}`,
    );
  }
  try {
    modelIndices(file, rows, { ...north, length: latitudes, values: [...gaussianLatitudes(latitudes).degrees] }, false);
  } catch (error) {
    if (error instanceof Error) error.message += `; T${truncation} needs a Gaussian grid`;
    throw error;
  }
  return truncation;
}
