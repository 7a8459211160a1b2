/** The one description of a state: fields on grids. Models and files both give it, and all else is derived from it. */

import type { Locations } from "../locations.js";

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
  /** Of a spectral model's Gaussian grid, whose rows go from the north and columns from longitude 0. */
  readonly truncation?: number;
}

/** One latitude and one longitude a point. */
export interface CurvilinearGrid {
  readonly kind: "curvilinear";
  readonly rows: number;
  readonly columns: number;
  readonly latitudes: Float64Array;
  readonly longitudes: Float64Array;
}

/** Any other points: a ring, a plane, stations. */
export interface PointGrid {
  readonly kind: "points";
  readonly locations: Locations;
}

export interface VerticalAxis {
  readonly name: string;
  /** In `units`, rising or falling. */
  readonly values: Float64Array;
  readonly units: string;
  readonly kind: "pressure" | "sigma" | "other";
  /** For a pressure axis: 100 if `values` are in hPa. */
  readonly pascalsPerUnit?: number;
  /** For a σ axis: the field of the same state that σ multiplies to give a pressure. */
  readonly surfacePressure?: string;
}

/** One variable of a state. */
export interface Field {
  readonly name: string;
  readonly units?: string;
  /** The quantity, as CF names it. */
  readonly standardName?: string;
  /** Absent where its values have no place. */
  readonly grid?: HorizontalGrid | PointGrid;
  readonly vertical?: VerticalAxis;
  /** Its run in the state, ordered by level, then row, then column. */
  readonly offset: number;
  readonly size: number;
  /** 1 where the cell is missing in any member; the state holds 0 there in every member. */
  masked?: Uint8Array;
  /** For the eastward component of a vector: the field that is its northward one. */
  readonly partner?: string;
}

/** A field on a latitude-longitude grid, as all of a file's are. */
export interface GriddedField extends Field {
  readonly grid: HorizontalGrid;
}

export function isGridded(field: Field): field is GriddedField {
  return field.grid !== undefined && field.grid.kind !== "points";
}

export function pointCountOf(grid: HorizontalGrid | PointGrid): number {
  if (grid.kind === "points") return grid.locations.count;
  return grid.kind === "rectilinear" ? grid.latitudes.length * grid.longitudes.length : grid.rows * grid.columns;
}

export function sizeOfFields(fields: readonly Field[]): number {
  return fields.reduce((total, { size }) => total + size, 0);
}

/** Pairs the components of vectors by their quantities, such as eastward_wind with northward_wind. */
export function withPartners<Each extends Field>(fields: readonly Each[]): Each[] {
  return fields.map((field) => {
    const northward = field.standardName?.replace("eastward", "northward");
    if (field.partner || northward === field.standardName) return field;
    const found = fields.filter(({ standardName, size }) => standardName === northward && size === field.size);
    return found.length === 1 ? { ...field, partner: found[0].name } : field;
  });
}
