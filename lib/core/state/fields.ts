/**
 * A latitude-longitude grid, in degrees, in the file's own order and longitude convention.
 * A point's index is row * columns + column.
 */
export type HorizontalGrid = RectilinearGrid | CurvilinearGrid;

/** One latitude a row and one longitude a column, evenly spaced or not. */
export interface RectilinearGrid {
  readonly kind: "rectilinear";
  readonly latitudes: Float64Array;
  readonly longitudes: Float64Array;
}

/** One latitude and one longitude a point. */
export interface CurvilinearGrid {
  readonly kind: "curvilinear";
  readonly rows: number;
  readonly columns: number;
  readonly latitudes: Float64Array;
  readonly longitudes: Float64Array;
}

export interface VerticalAxis {
  readonly name: string;
  /** In `units`, rising or falling. */
  readonly values: Float64Array;
  readonly units: string;
  readonly kind: "pressure" | "other";
  /** For a pressure axis: 100 if `values` are in hPa. */
  readonly pascalsPerUnit?: number;
}

/** One variable of a gridded state. */
export interface GriddedField {
  readonly name: string;
  readonly units?: string;
  readonly standardName?: string;
  readonly grid: HorizontalGrid;
  readonly vertical?: VerticalAxis;
  /** Its run in the state, ordered by level, then row, then column. */
  readonly offset: number;
  readonly size: number;
  /** 1 where the cell is missing in any member; the state holds 0 there in every member. */
  masked?: Uint8Array;
}

export function pointCountOf(grid: HorizontalGrid): number {
  return grid.kind === "rectilinear" ? grid.latitudes.length * grid.longitudes.length : grid.rows * grid.columns;
}
