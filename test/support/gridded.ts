import type { CurvilinearGrid, GriddedField, HorizontalGrid } from "../../lib/core/state/fields.js";
import { pointCountOf } from "../../lib/core/state/fields.js";
import type { ObservationTable } from "../../lib/io/observations/observation-table.js";
import { interpolationFor } from "../../lib/observations/interpolation.js";

export type Report = readonly [lat: number, lon: number, level?: number, units?: string, variable?: string];

export function steps(first: number, step: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index * step);
}

export function rectilinear(latitudes: ArrayLike<number>, longitudes: ArrayLike<number>): HorizontalGrid {
  return { kind: "rectilinear", latitudes: Float64Array.from(latitudes), longitudes: Float64Array.from(longitudes) };
}

export function curvilinear(
  rows: number,
  columns: number,
  at: (row: number, column: number) => readonly number[],
): CurvilinearGrid {
  const points = steps(0, 1, rows * columns).map((point) => at(Math.floor(point / columns), point % columns));
  const [latitudes, longitudes] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  return { kind: "curvilinear", rows, columns, latitudes, longitudes };
}

export function fieldOn(grid: HorizontalGrid, rest: Partial<GriddedField> = {}): GriddedField {
  return { name: "x", grid, offset: 0, size: pointCountOf(grid) * (rest.vertical?.values.length ?? 1), ...rest };
}

export function tableOf(reports: readonly Report[]): ObservationTable {
  const numbers = (of: (report: Report) => number) => Float64Array.from(reports, of);
  return {
    path: "obs.csv",
    count: reports.length,
    lines: Int32Array.from(steps(2, 1, reports.length)),
    lat: numbers((report) => report[0]),
    lon: numbers((report) => report[1]),
    level: numbers((report) => report[2] ?? Number.NaN),
    value: numbers(() => 0),
    errorSd: numbers(() => 1),
    levelUnits: reports.map((report) => report[3]),
    variable: reports.map((report) => report[4] ?? "x"),
    type: reports.map(() => ""),
    time: reports.map(() => undefined),
    station: reports.map(() => ""),
    rejected: reports.map(() => undefined),
    notes: [],
  } as ObservationTable;
}

/** Each report's value interpolated from `truth` at the grid's points, or why it was rejected. */
export function interpolated(
  field: GriddedField,
  truth: (lat: number, lon: number, level: number) => number,
  reports: readonly Report[],
): (number | string)[] {
  const { grid, vertical } = field;
  const valueAt = (element: number): number => {
    const point = element % pointCountOf(grid);
    const row = grid.kind === "rectilinear" ? Math.floor(point / grid.longitudes.length) : point;
    const level = vertical?.values[Math.floor(element / pointCountOf(grid))] ?? 0;
    return truth(grid.latitudes[row], grid.longitudes[point % grid.longitudes.length], level);
  };
  const table = tableOf(reports);
  const { rows, matrix } = interpolationFor([field], table);
  const results: (number | string)[] = table.rejected.map(String);
  for (const [used, row] of rows.entries()) {
    let sum = 0;
    for (let entry = matrix.rowStarts[used]; entry < matrix.rowStarts[used + 1]; entry++) {
      sum += matrix.weights[entry] * valueAt(matrix.columns[entry] - field.offset);
    }
    results[row] = sum;
  }
  return results;
}
