import type { SparseMatrix } from "../core/kernels/ensembles.js";
import { fieldNamed } from "../core/state/field-names.js";
import { type GriddedField, type HorizontalGrid, pointCountOf } from "../core/state/fields.js";
import { checkField } from "../grids/check-field.js";
import { curvilinearLocator } from "../grids/curvilinear.js";
import { Levels } from "../grids/levels.js";
import { rectilinearLocator } from "../grids/rectilinear.js";
import { type Locator, Stencil } from "../grids/stencil.js";
import type { ObservationTable, RejectionReason } from "../io/observations/observation-table.js";

export interface Interpolation {
  /** The rows of the table that are used, in order. */
  readonly rows: Int32Array;
  /** From the state to those rows. */
  readonly matrix: SparseMatrix;
  /** Each one's height, as in `gridLocations`. NaN where its field has no levels. */
  readonly vertical: Float64Array;
}

/** What the observations of one variable are compared with. */
interface Target {
  readonly field: GriddedField;
  readonly locate: Locator;
  readonly levels: Levels;
}

/**
 * Bilinear in the horizontal, and linear in ln(pressure) or in any other vertical coordinate. Skips the rows already
 * rejected, and sets `table.rejected` on those that it cannot use.
 */
export function interpolationFor(fields: readonly GriddedField[], table: ObservationTable): Interpolation {
  const targetOf = targetFinder(fields, table);
  const matrix = new MatrixBuilder(table.count);
  const stencil = new Stencil();
  const rows = new Int32Array(table.count);
  const vertical = new Float64Array(table.count);
  let used = 0;

  const use = (row: number): RejectionReason | undefined => {
    const target = targetOf(row);
    if (!target) return "unknown-variable";
    stencil.clear();
    if (!target.locate(table.lat[row], table.lon[row], stencil)) return "outside-grid";
    const fault = target.levels.find(table.level[row], table.levelUnits[row]);
    if (fault) return fault;
    if (!matrix.addRow(target, stencil)) return "masked";
    vertical[used] = target.levels.height;
    rows[used++] = row;
    return undefined;
  };

  for (let row = 0; row < table.count; row++) table.rejected[row] ??= use(row);
  return { rows: rows.slice(0, used), matrix: matrix.finish(), vertical: vertical.slice(0, used) };
}

function locatorFor(grid: HorizontalGrid): Locator {
  if (grid.kind === "curvilinear") return curvilinearLocator(grid);
  return rectilinearLocator(grid.latitudes, grid.longitudes, { latitude: grid.longitudes.length, longitude: 1 });
}

/** Matches each variable once, and indexes each observed grid once. */
function targetFinder(fields: readonly GriddedField[], table: ObservationTable): (row: number) => Target | undefined {
  const locators = new Map<HorizontalGrid, Locator>();
  const targets = new Map<string, Target | undefined>();
  const targetFor = (field: GriddedField): Target => {
    checkField(field);
    const locate = locators.get(field.grid) ?? locatorFor(field.grid);
    locators.set(field.grid, locate);
    return { field, locate, levels: new Levels(field.vertical) };
  };
  return (row) => {
    const variable = table.variable[row];
    if (!targets.has(variable)) {
      const field = fieldNamed(fields, variable, `${table.path}, line ${table.lines[row]}`);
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
  addRow({ field, levels: { axis } }: Target, stencil: Stencil): boolean {
    let end = this.rowStarts[this.rows];
    this.reserve(end + 2 * stencil.count);
    for (let side = 0; side < 2; side++) {
      const levelWeight = side === 0 ? 1 - axis.fraction : axis.fraction;
      if (levelWeight === 0) continue;
      const first = (side === 0 ? axis.lower : axis.upper) * pointCountOf(field.grid);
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
