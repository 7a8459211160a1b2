/** Observations at a pressure p among σ levels: linear in ln σ = ln(p / pₛ), with each member's own pₛ at the site. */

import type { ObservationOperator } from "../core/components/observations.js";
import type { Context } from "../core/context.js";
import { type Ensemble, memberOf, singleMember } from "../core/ensemble.js";
import { refuseFile } from "../core/errors.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import type { LinearMap } from "../core/linear-map.js";
import type { Field } from "../core/state/fields.js";
import { Axis, ascendingNodes } from "../grids/axis.js";
import type { Stencil } from "../grids/stencil.js";
import { pascalsPerUnitOf } from "../io/cf/axes.js";
import type { ObservationTable } from "../io/observations/observation-table.js";
import { pickRows, sparseMap, sparseOperator } from "./sparse-operator.js";

/** In ln σ. It lets a pressure that has been through single precision lie on the first or the last level. */
const ROUNDING = 1e-7;

/** The levels of one field. */
export class SigmaColumn {
  readonly heights: Float64Array;
  readonly top: number;
  readonly bottom: number;
  readonly #axis: Axis;
  readonly #pascalsPerUnit: number;

  constructor(
    private readonly field: Field,
    sigma: Float64Array,
    readonly surface: Field,
  ) {
    this.heights = sigma.map(Math.log);
    [this.top, this.bottom] = [Math.min(...this.heights), Math.max(...this.heights)];
    this.#axis = new Axis(ascendingNodes(this.heights), { node: 0, edge: Number.POSITIVE_INFINITY });
    this.#pascalsPerUnit = pascalsPerUnitOf(surface.units || "Pa") ?? Number.NaN;
  }

  /** ln σ of a pressure, over a surface pressure in that field's units. */
  heightOf(pascals: number, surfacePressure: number): number {
    const { name, units } = this.surface;
    if (Number.isNaN(this.#pascalsPerUnit))
      refuseFile(`the surface pressure "${name}" is in an unknown unit, "${units}"`);
    return Math.log(pascals / (surfacePressure * this.#pascalsPerUnit));
  }

  /** It extrapolates, since an analysis may move a member's levels past a row that its background held. */
  bracket(height: number): { lower: number; upper: number; fraction: number; depth: number } {
    this.#axis.find(height);
    const { lower, upper } = this.#axis;
    const depth = this.heights[upper] - this.heights[lower] || Number.POSITIVE_INFINITY;
    return { lower, upper, fraction: (height - this.heights[lower]) / depth, depth };
  }

  /** From an element of the surface pressure to the one above it on a level. */
  shiftTo(level: number): number {
    return this.field.offset + level * this.surface.size - this.surface.offset;
  }

  isMasked({ points, count }: Stencil): boolean {
    const { field, surface, heights } = this;
    const inColumn = (point: number) =>
      field.masked && heights.some((_, level) => field.masked?.[level * surface.size + point]);
    return points.some((point, entry) => entry < count && (surface.masked?.[point] || inColumn(point)));
  }
}

export interface Aloft {
  readonly column: SigmaColumn;
  readonly pascals: number;
}

/** How some observations are predicted. */
export interface RowWeights {
  /** From the state to the observations or, for those aloft, to the surface pressure under them. */
  readonly matrix: SparseMatrix;
  /** By row of the matrix. */
  readonly aloft: ReadonlyMap<number, Aloft>;
}

export function pickWeights({ matrix, aloft }: RowWeights, picks: Int32Array): RowWeights {
  const picked = new Map<number, Aloft>();
  for (const [index, row] of picks.entries()) {
    const found = aloft.get(row);
    if (found) picked.set(index, found);
  }
  return { matrix: pickRows(matrix, picks), aloft: picked };
}

/** A row of the matrix, moved along the state and scaled. */
type Term = readonly [row: number, shift: number, factor: number];

function matrixOf(matrix: SparseMatrix, terms: readonly Term[]): SparseMatrix {
  const rows = Int32Array.from(terms, ([row]) => row);
  const picked = pickRows(matrix, rows);
  for (const [index, [, shift, factor]] of terms.entries()) {
    for (let entry = picked.rowStarts[index]; entry < picked.rowStarts[index + 1]; entry++) {
      picked.columns[entry] += shift;
      picked.weights[entry] *= factor;
    }
  }
  return picked;
}

/** Applies a matrix to the ensemble at hand. */
export type Multiply = (matrix: SparseMatrix) => Promise<Ensemble>;

/** Visits each row aloft in each member, with the two levels' values. Only levels that some member needs are read. */
async function forEachBracket(
  { matrix, aloft }: RowWeights,
  surface: Ensemble,
  multiply: Multiply,
  visit: (member: number, row: number, bracket: ReturnType<SigmaColumn["bracket"]>, values: [number, number]) => void,
): Promise<void> {
  if (aloft.size === 0) return;
  const bracketOf = ({ column, pascals }: Aloft, member: number, row: number) =>
    column.bracket(column.heightOf(pascals, surface.values[member * surface.size + row]));
  const terms: Term[] = [];
  const origins = new Int32Array(surface.size);
  for (const [row, place] of aloft) {
    let [first, last] = [Number.POSITIVE_INFINITY, 0];
    for (let member = 0; member < surface.members; member++) {
      const { lower, upper } = bracketOf(place, member, row);
      [first, last] = [Math.min(first, lower, upper), Math.max(last, lower, upper)];
    }
    origins[row] = terms.length - first;
    for (let level = first; level <= last; level++) terms.push([row, place.column.shiftTo(level), 1]);
  }
  const levels = await multiply(matrixOf(matrix, terms));
  for (let member = 0; member < surface.members; member++) {
    const values = memberOf(levels, member);
    for (const [row, place] of aloft) {
      const bracket = bracketOf(place, member, row);
      visit(member, row, bracket, [values[origins[row] + bracket.lower], values[origins[row] + bracket.upper]]);
    }
  }
}

/** `onSurface` sees the product of the matrix, before the rows aloft are overwritten. */
export async function predictWith(weights: RowWeights, multiply: Multiply, onSurface?: (surface: Ensemble) => void) {
  const predictions = await multiply(weights.matrix);
  onSurface?.(predictions);
  await forEachBracket(weights, predictions, multiply, (member, row, { fraction }, [lower, upper]) => {
    predictions.values[member * predictions.size + row] = lower + fraction * (upper - lower);
  });
  return predictions;
}

/** About one state: δy = (1 − f) δx₁ + f δx₂ − (x₂ − x₁) δpₛ / (pₛ Δ ln σ). */
async function derivativeOf(weights: RowWeights, multiply: Multiply): Promise<SparseMatrix> {
  const surface = await multiply(weights.matrix);
  const terms = Array.from(surface.values, (_, row): Term[] => [
    [row, 0, 1],
    [row, 0, 0],
    [row, 0, 0],
  ]);
  await forEachBracket(weights, surface, multiply, (_, row, { lower, upper, fraction, depth }, values) => {
    const { column } = weights.aloft.get(row) as Aloft;
    terms[row] = [
      [row, 0, (values[0] - values[1]) / (depth * surface.values[row])],
      [row, column.shiftTo(lower), 1 - fraction],
      [row, column.shiftTo(upper), fraction],
    ];
  });
  const matrix = matrixOf(weights.matrix, terms.flat());
  return { ...matrix, rowStarts: matrix.rowStarts.filter((_, term) => term % 3 === 0) };
}

export function operatorOf(weights: RowWeights, stateSize: number): ObservationOperator {
  if (weights.aloft.size === 0) return sparseOperator(weights.matrix, stateSize);
  const operator: ObservationOperator = (states, context) => predictWith(weights, multiplier(states, context));
  operator.linearize = async (states, linearizing) => {
    const maps: LinearMap[] = [];
    for (let member = 0; member < states.members; member++) {
      const multiply = multiplier(singleMember(memberOf(states, member)), linearizing);
      maps.push(sparseMap(await derivativeOf(weights, multiply), stateSize));
    }
    const byMember =
      (direction: keyof LinearMap): LinearMap["apply"] =>
      async (from, to, context) => {
        for (const [member, map] of maps.entries())
          await map[direction](singleMember(memberOf(from, member)), singleMember(memberOf(to, member)), context);
      };
    return maps.length === 1 ? maps[0] : { apply: byMember("apply"), adjoint: byMember("adjoint") };
  };
  return operator;
}

function multiplier(states: Ensemble, context: Context): Multiply {
  return async (matrix) => sparseOperator(matrix, states.size)(states, context);
}

/**
 * Rejects the rows aloft that lie outside the levels of any member, and gives each its height by the members' mean.
 * `surface` is the product of the matrix, whose rows are `rows` of the table.
 */
export function placeAloft(
  { aloft, rows }: RowWeights & { rows: Int32Array },
  surface: Ensemble,
  { rejected }: ObservationTable,
  vertical: Float64Array,
): void {
  for (const [index, { column, pascals }] of aloft) {
    const heights = Array.from({ length: surface.members }, (_, member) =>
      column.heightOf(pascals, surface.values[member * surface.size + index]),
    );
    const row = rows[index];
    vertical[row] = heights.reduce((sum, height) => sum + height) / heights.length;
    const isHeld = (height: number) => height >= column.top - ROUNDING && height <= column.bottom + ROUNDING;
    if (!heights.every(isHeld))
      rejected[row] ??= heights.some((height) => height > 0) ? "below-ground" : "outside-levels";
  }
}
