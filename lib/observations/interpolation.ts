import { refuse } from "../core/errors.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import { type Field, isGridded, pointCountOf } from "../core/state/fields.js";
import { checkField } from "../grids/check-field.js";
import { curvilinearLocator } from "../grids/curvilinear.js";
import { Levels, pascalsOf } from "../grids/levels.js";
import { pointLocator } from "../grids/point-locator.js";
import { rectilinearLocator } from "../grids/rectilinear.js";
import { type Locator, Stencil } from "../grids/stencil.js";
import type { ObservationTable, RejectionReason } from "../io/observations/observation-table.js";
import { type Aloft, type RowWeights, SigmaColumn } from "./sigma-levels.js";

/** For the place of a pressure among σ levels, until an ensemble gives the real one. */
const NOMINAL_SURFACE_PASCALS = 1e5;

export interface Interpolation extends RowWeights {
  /** The rows of the table that are used, in order. */
  readonly rows: Int32Array;
}

/** By table row. */
export interface Heights {
  /** As in `gridLocations`. NaN where its field has no levels. */
  readonly vertical: Float64Array;
  /** The number of a level that it draws on. */
  readonly levels: Int32Array;
  /** Whether heights among σ levels are ln σ. */
  readonly logSigma: boolean;
}

export function emptyHeights(count: number, logSigma = false): Heights {
  return { vertical: new Float64Array(count), levels: new Int32Array(count), logSigma };
}

/** What the observations of one variable are compared with. */
interface Target {
  readonly field: Field;
  readonly points: number;
  readonly locate: Locator;
  readonly levels: Levels;
  /** For σ levels whose surface pressure is in the state. */
  readonly column?: SigmaColumn;
}

/** Whether any row will be placed by the surface pressure. */
export function hasPressuresOnSigma(fields: readonly Field[], table: ObservationTable): boolean {
  const { variable, level, levelUnits } = table;
  const names = fields.filter(({ vertical }) => vertical?.surfacePressure).map(({ name }) => name);
  return variable.some((name, row) => names.includes(name) && pascalsOf(level[row], levelUnits[row]) > 0);
}

/**
 * Bilinear in the horizontal, and linear in ln(pressure) or in any other vertical coordinate. The table's variables
 * must be spelt as the fields are. Skips the rows already rejected, and rejects those that it cannot use.
 */
export function interpolationFor(
  fields: readonly Field[],
  table: ObservationTable,
  heights = emptyHeights(table.count),
): Interpolation {
  const targetOf = targetFinder(fields, table);
  const matrix = new MatrixBuilder(table.count);
  const stencil = new Stencil();
  const aloft = new Map<number, Aloft>();
  const rows = new Int32Array(table.count);
  let used = 0;

  const placeOnLevels = (row: number, target: Target): RejectionReason | undefined => {
    const { field, levels } = target;
    const fault = levels.find(table.level[row], table.levelUnits[row]);
    if (fault) return fault;
    if (!matrix.addRow(target, stencil)) return "masked";
    const isLogarithmic = heights.logSigma && field.vertical?.kind === "sigma";
    heights.vertical[row] = isLogarithmic ? Math.log(levels.height) : levels.height;
    heights.levels[row] = levels.axis.fraction === 1 ? levels.axis.upper : levels.axis.lower;
    return undefined;
  };
  const placeAloft = (row: number, column: SigmaColumn, pascals: number): RejectionReason | undefined => {
    if (column.isMasked(stencil)) return "masked";
    matrix.addRow({ field: column.surface, points: 0, levels: NO_LEVELS }, stencil);
    aloft.set(used, { column, pascals });
    heights.vertical[row] = Math.log(pascals / NOMINAL_SURFACE_PASCALS);
    heights.levels[row] = column.bracket(heights.vertical[row]).lower;
    return undefined;
  };
  const use = (row: number): RejectionReason | undefined => {
    const target = targetOf(table.variable[row]);
    if (!target) return "unknown-variable";
    stencil.clear();
    if (!target.locate(table.lat[row], table.lon[row], stencil)) return "outside-grid";
    const pascals = pascalsOf(table.level[row], table.levelUnits[row]);
    const fault = target.column && pascals > 0 ? placeAloft(row, target.column, pascals) : placeOnLevels(row, target);
    if (!fault) rows[used++] = row;
    return fault;
  };

  for (let row = 0; row < table.count; row++) table.rejected[row] ??= use(row);
  return { rows: rows.slice(0, used), matrix: matrix.finish(), aloft };
}

const NO_LEVELS = new Levels(undefined);
const POSITIONS = ["lat and lon", "x", "x and y"];

function locatorFor({ name, grid }: Field, table: ObservationTable): Locator {
  const [path, planeAxes] = [table.path, table.planeAxes ?? 0];
  const unplaced = (reason: string) => refuse(`${path}: its rows cannot be placed in "${name}", which ${reason}`);
  if (!grid) return unplaced("is not one value at each of the model's locations: give it a grid with describeState");
  const geometry = grid.kind === "points" ? grid.locations.geometry : undefined;
  const axes = geometry?.kind === "cartesian" ? geometry.periods.length : 0;
  if (geometry?.kind === "custom" || axes > 2)
    unplaced("is not on the sphere, a line or a plane: use recordedObservations");
  if (axes !== planeAxes) unplaced(`needs positions as ${POSITIONS[axes]}, and the file has ${POSITIONS[planeAxes]}`);
  if (grid.kind === "points") return pointLocator(grid.locations) ?? unplaced("has several values at one place");
  if (grid.kind === "curvilinear") return curvilinearLocator(grid);
  return rectilinearLocator(grid.latitudes, grid.longitudes, { latitude: grid.longitudes.length, longitude: 1 });
}

/** Indexes each observed grid once. */
function targetFinder(fields: readonly Field[], table: ObservationTable): (variable: string) => Target | undefined {
  const locators = new Map<Field["grid"], Locator>();
  const targets = new Map<string, Target | undefined>();
  const named = (wanted?: string) => fields.find(({ name }) => name === wanted);
  const targetFor = (field: Field): Target => {
    const { grid, vertical } = field;
    if (isGridded(field)) checkField(field);
    const locate = locators.get(grid) ?? locatorFor(field, table);
    locators.set(grid, locate);
    const surface = named(vertical?.surfacePressure);
    const column = vertical && surface && new SigmaColumn(field, vertical.values, surface);
    return { field, points: grid ? pointCountOf(grid) : 0, locate, levels: new Levels(vertical), column };
  };
  return (variable) => {
    if (!targets.has(variable)) {
      const field = named(variable);
      targets.set(variable, field && targetFor(field));
    }
    return targets.get(variable);
  };
}

class MatrixBuilder {
  private readonly rowStarts: Int32Array;
  private columns: Int32Array;
  private weights: Float64Array;
  private rows = 0;

  constructor(mostRows: number) {
    this.rowStarts = new Int32Array(mostRows + 1);
    this.columns = new Int32Array(4 * mostRows);
    this.weights = new Float64Array(4 * mostRows);
  }

  /** Adds the stencil at the levels last found. False, adding nothing, if a masked cell would have weight. */
  addRow({ field, points, levels: { axis } }: Omit<Target, "locate">, stencil: Stencil): boolean {
    let end = this.rowStarts[this.rows];
    this.reserve(end + 2 * stencil.count);
    for (let side = 0; side < 2; side++) {
      const levelWeight = side === 0 ? 1 - axis.fraction : axis.fraction;
      if (levelWeight === 0) continue;
      const first = (side === 0 ? axis.lower : axis.upper) * points;
      for (let entry = 0; entry < stencil.count; entry++) {
        const cell = first + stencil.points[entry];
        if (field.masked?.[cell]) return false;
        this.columns[end] = field.offset + cell;
        this.weights[end++] = levelWeight * stencil.weights[entry];
      }
    }
    this.rowStarts[++this.rows] = end;
    return true;
  }

  finish(): SparseMatrix {
    const end = this.rowStarts[this.rows];
    return {
      rowStarts: this.rowStarts.slice(0, this.rows + 1),
      columns: this.columns.slice(0, end),
      weights: this.weights.slice(0, end),
    };
  }

  private reserve(entries: number): void {
    const { columns, weights } = this;
    if (entries <= columns.length) return;
    this.columns = new Int32Array(2 * entries);
    this.weights = new Float64Array(2 * entries);
    this.columns.set(columns);
    this.weights.set(weights);
  }
}
