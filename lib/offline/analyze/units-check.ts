/**
 * Finds observations in other units than the ensemble. Medians keep a few wild values from raising the alarm, and
 * the yardsticks are wide enough that observations of merely different weather pass.
 */
import { refuseFile } from "../../core/errors.js";
import { type GriddedField, pointCountOf } from "../../core/state/fields.js";
import type { JoinedTable } from "./observations.js";
import type { Note } from "./options.js";
import type { RowMoments } from "./prior.js";

const GRAVITY = 9.80665;
const FREEZING_KELVIN = 273.15;

interface Mistake {
  readonly scale: number;
  readonly offset: number;
  readonly example: string;
}

const FRACTION_FOR_PERCENT: Mistake = { scale: 100, offset: 0, example: "a fraction for per cent" };
const PERCENT_FOR_FRACTION: Mistake = { scale: 0.01, offset: 0, example: "per cent for a fraction" };

/** What would bring the observations to the ensemble's units. */
const USUAL_MISTAKES: readonly Mistake[] = [
  { scale: 1, offset: FREEZING_KELVIN, example: "°C for K" },
  { scale: 1, offset: -FREEZING_KELVIN, example: "K for °C" },
  { scale: 100, offset: 0, example: "hPa for Pa, or a fraction for per cent" },
  { scale: 0.01, offset: 0, example: "Pa for hPa, or per cent for a fraction" },
  { scale: 1000, offset: 0, example: "kg/kg for g/kg, or kPa for Pa" },
  { scale: 0.001, offset: 0, example: "g/kg for kg/kg, or mm for m" },
  { scale: GRAVITY, offset: 0, example: "height for geopotential" },
  { scale: 0.101971621, offset: 0, example: "geopotential for height" },
];

/** In expected departures, √(prior variance + error variance). Below this, the two agree. */
const LARGE_DEPARTURE = 3;
/** In the same, widened by the field's variation across its level. Beyond this, no weather explains the difference. */
const GROSS_DEPARTURE = 10;
/** A conversion explains a mismatch if what is left is below this share of both the departure and the value. */
const EXPLAINED_SHARE = 0.25;
/** Fewer rows may fit a factor of 100 by chance, as drizzle does where rain was forecast. */
const FEWEST_ROWS_FOR_A_FACTOR = 3;
/** Retrievals of a fraction overshoot 1 a little. */
const LARGEST_FRACTION = 1.2;
/** Where the ensemble has less, an observation of under 1% is no surprise. */
const SUBSTANTIAL_PERCENT = 10;
/** No share is measured to half a percentage point, and any is measured to half of the whole. */
const LARGEST_FRACTION_ERROR = 0.5;

export interface Comparison {
  readonly table: JoinedTable;
  readonly prior: RowMoments;
  /** By table row: a state element that the prediction draws on. */
  readonly elements: Int32Array;
  /** The first member. */
  readonly state: Float64Array;
}

function median(rows: readonly number[], valueAt: (row: number) => number): number {
  const sorted = Float64Array.from(rows, valueAt).sort();
  return (sorted[(rows.length - 1) >> 1] + sorted[rows.length >> 1]) / 2;
}

/** The variance across each level of a field, over the cells that are not masked. */
function levelVariances({ grid, offset, size, masked }: GriddedField, state: Float64Array): Float64Array {
  const points = pointCountOf(grid);
  return Float64Array.from({ length: size / points }, (_, level) => {
    let [count, mean, squares] = [0, 0, 0];
    for (let cell = level * points; cell < (level + 1) * points; cell++) {
      if (masked?.[cell]) continue;
      const step = state[offset + cell] - mean;
      mean += step / ++count;
      squares += step * (state[offset + cell] - mean);
    }
    return squares / Math.max(count, 1);
  });
}

function adviceOn({ scale, offset, example }: Mistake, variable: string): string {
  return `That looks like ${example}: if so, give --convert ${variable}=${offset === 0 ? scale : `${scale},${offset}`}`;
}

/** The median distance from the prior, after a conversion. */
function misfit(rows: readonly number[], { table, prior }: Comparison, { scale, offset } = { scale: 1, offset: 0 }) {
  return median(rows, (row) => Math.abs(table.value[row] * scale + offset - prior.mean[row]));
}

function explains(mistake: Mistake, rows: readonly number[], comparison: Comparison): boolean {
  const size = mistake.offset === 0 ? median(rows, (row) => Math.abs(comparison.prior.mean[row])) : FREEZING_KELVIN / 2;
  return misfit(rows, comparison, mistake) < EXPLAINED_SHARE * Math.min(size, misfit(rows, comparison));
}

/** The median departure, in expected departures. */
function surprise(rows: readonly number[], { table, prior }: Comparison, addedVariance = (_row: number) => 0): number {
  const expected = (row: number): number => prior.variance[row] + table.errorSd[row] ** 2 + addedVariance(row);
  return median(rows, (row) => Math.abs(table.value[row] - prior.mean[row]) / Math.sqrt(expected(row)));
}

/** A field that is a share of a whole has a known range, which gives the other scale away. */
function mistakenShare(
  { units = "", standardName = "" }: GriddedField,
  rows: readonly number[],
  comparison: Comparison,
) {
  const { table, prior } = comparison;
  const typical = (column: Float64Array): number => median(rows, (row) => column[row]);
  if (/^(%|per ?cent(age)?)$/i.test(units.trim())) {
    const areFractions = rows.every((row) => table.value[row] <= LARGEST_FRACTION) && typical(table.value) > 0;
    const share = typical(table.errorSd) < LARGEST_FRACTION_ERROR ? 1 : 0.5;
    const fitsBetter = misfit(rows, comparison, FRACTION_FOR_PERCENT) < share * misfit(rows, comparison);
    return areFractions && fitsBetter && typical(prior.mean) >= SUBSTANTIAL_PERCENT ? FRACTION_FOR_PERCENT : undefined;
  }
  const isFraction = /area_fraction$/.test(standardName) || /^(fraction|\(?0 ?- ?1\)?)$/i.test(units.trim());
  const arePercent = typical(prior.mean) <= LARGEST_FRACTION && typical(table.value) > 2 * LARGEST_FRACTION;
  return isFraction && arePercent ? PERCENT_FOR_FRACTION : undefined;
}

/**
 * Values far too small depart by no more than the prior itself, which a wide spread hides, as at an ice edge. Zeros are
 * the same on every scale, and may be most of the rows, so they are left out.
 */
function hiddenFactor(field: GriddedField, allRows: readonly number[], comparison: Comparison): Mistake | undefined {
  const rows = allRows.filter((row) => comparison.table.value[row] !== 0);
  if (rows.length === 0) return undefined;
  const share = mistakenShare(field, rows, comparison);
  if (share || rows.length < FEWEST_ROWS_FOR_A_FACTOR || surprise(rows, comparison) <= 1) return share;
  return USUAL_MISTAKES.find(
    (mistake) => Math.abs(Math.log10(mistake.scale)) > 1 && explains(mistake, rows, comparison),
  );
}

/** Says how the rows are wrong, if they look wrong. */
function diagnose(field: GriddedField, rows: readonly number[], variances: Float64Array, comparison: Comparison) {
  const { table, prior, elements } = comparison;
  const magnitude = (row: number): number => Math.max(Math.abs(table.value[row]), Math.abs(prior.mean[row]));
  const isFar =
    surprise(rows, comparison) > LARGE_DEPARTURE &&
    misfit(rows, comparison) >= EXPLAINED_SHARE * median(rows, magnitude);
  const usual = isFar ? USUAL_MISTAKES.find((mistake) => explains(mistake, rows, comparison)) : undefined;
  const mistake = usual ?? hiddenFactor(field, rows, comparison);
  if (mistake) return adviceOn(mistake, table.variable[rows[0]]);
  if (!isFar) return undefined;
  const levelOf = (row: number): number => Math.floor((elements[row] - field.offset) / pointCountOf(field.grid));
  const widened = surprise(rows, comparison, (row) => variances[levelOf(row)]);
  return widened > GROSS_DEPARTURE ? "Convert them with --convert NAME=SCALE[,OFFSET]" : undefined;
}

/** Files may differ in their units, so each is judged alone. */
function groupsOf(rows: readonly number[], table: JoinedTable): Iterable<number[]> {
  const groups = new Map<string, number[]>();
  for (const row of rows) {
    const key = `${table.files[row]}\n${table.variable[row]}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(row);
  }
  return groups.values();
}

/** Throws on a mismatch, or with `strict` off only notes it. */
export function checkUnits(
  rowsByField: ReadonlyMap<GriddedField, readonly number[]>,
  comparison: Comparison,
  strict: boolean,
  note: Note,
): void {
  const { table, prior, state } = comparison;
  const faults: string[] = [];
  for (const [field, fieldRows] of rowsByField) {
    const variances = levelVariances(field, state);
    for (const rows of groupsOf(fieldRows, table)) {
      const advice = diagnose(field, rows, variances, comparison);
      if (!advice) continue;
      const typical = (column: Float64Array): number => Number(median(rows, (row) => column[row]).toPrecision(5));
      faults.push(
        `${table.files[rows[0]]}: observations of "${table.variable[rows[0]]}" seem to be in the wrong units. Their ` +
          `median is ${typical(table.value)} where the ensemble's is ${typical(prior.mean)}` +
          `${field.units ? ` ${field.units}` : ""}. ${advice}.`,
      );
    }
  }
  if (faults.length > 0 && strict) {
    refuseFile([...faults, "If the values are right, give --no-units-check."].join("\n"));
  }
  for (const fault of faults) note(fault);
}
