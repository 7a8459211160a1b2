import { gaussianLatitudes } from "../core/gaussian-grid.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";
import type { Station } from "../core/station.js";

/** Grid points and their weights. */
export type Stencil = [point: number, weight: number][];

function alongRow(row: number, lon: number, longitudes: number, weight: number): Stencil {
  const position = ((((lon % 360) + 360) % 360) * longitudes) / 360;
  const west = Math.floor(position);
  const eastShare = position - west;
  return [
    [row * longitudes + (west % longitudes), weight * (1 - eastShare)],
    [row * longitudes + ((west + 1) % longitudes), weight * eastShare],
  ];
}

/** Beyond the last row: linear in latitude between that row and the pole, whose value is the row's mean. */
function polarStencil(row: number, rowLat: number, { lat, lon }: Station, longitudes: number): Stencil {
  const poleShare = (Math.abs(lat) - Math.abs(rowLat)) / (90 - Math.abs(rowLat));
  const rowMean: Stencil = Array.from({ length: longitudes }, (_, column) => [
    row * longitudes + column,
    poleShare / longitudes,
  ]);
  return [...alongRow(row, lon, longitudes, 1 - poleShare), ...rowMean];
}

export function bilinearStencil(rowLats: Float64Array, longitudes: number, station: Station): Stencil {
  const south = rowLats.findIndex((rowLat) => rowLat <= station.lat);
  if (south <= 0) {
    const row = south === 0 ? 0 : rowLats.length - 1;
    return polarStencil(row, rowLats[row], station, longitudes);
  }
  const northShare = (station.lat - rowLats[south]) / (rowLats[south - 1] - rowLats[south]);
  return [
    ...alongRow(south - 1, station.lon, longitudes, northShare),
    ...alongRow(south, station.lon, longitudes, 1 - northShare),
  ];
}

/** A stencil of the field that starts at `offset` in a state. */
export const inField = (stencil: Stencil, offset: number): Stencil =>
  stencil.map(([point, weight]) => [offset + point, weight]);

export function matrixOfRows(rows: readonly Stencil[]): SparseMatrix {
  const rowStarts = new Int32Array(rows.length + 1);
  for (const [row, { length }] of rows.entries()) rowStarts[row + 1] = rowStarts[row] + length;
  const entries = rows.flat();
  const columns = Int32Array.from(entries, ([column]) => column);
  return { rowStarts, columns, weights: Float64Array.from(entries, ([, weight]) => weight) };
}

/** Bilinear interpolation of `fields` scalar fields. Rows run over the stations, and within a station over the fields. */
export function gaussianInterpolation(grid: SpectralGrid, stations: readonly Station[], fields: number): SparseMatrix {
  const { degrees } = gaussianLatitudes(grid.latitudes);
  const offsets = Array.from({ length: fields }, (_, field) => field * grid.latitudes * grid.longitudes);
  const stencils = stations.map((station) => bilinearStencil(degrees, grid.longitudes, station));
  return matrixOfRows(stencils.flatMap((stencil) => offsets.map((offset) => inField(stencil, offset))));
}
