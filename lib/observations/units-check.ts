/**
 * Finds observations in other units than the ensemble. Medians keep a few wild values from raising the alarm, and
 * the yardsticks are wide enough that observations of merely different weather pass.
 */
import { refuseFile } from "../core/errors.js";
import type { PredictedMoments } from "../core/moments.js";
import type { Field } from "../core/state/fields.js";
import { acceptedRows, groupRows, type JoinedTable } from "../io/observations/observation-table.js";
import type { Note } from "./table-options.js";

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
  /** By table row, as is the next. */
  readonly prior: PredictedMoments;
  /** Of one member, across the level that the row observes. */
  readonly levelVariances: Float64Array;
}

function median(rows: readonly number[], valueAt: (row: number) => number): number {
  const sorted = Float64Array.from(rows, valueAt).sort();
  return (sorted[(rows.length - 1) >> 1] + sorted[rows.length >> 1]) / 2;
}

/** The variance across each level of a field, over the cells that are not masked. */
function variancesOfLevels({ vertical, offset, size, masked }: Field, state: Float64Array): Float64Array {
  const points = size / (vertical?.values.length ?? 1);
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

/** For each row, from the number of the level that it observes. */
export function levelVariancesOf(
  fields: readonly Field[],
  table: JoinedTable,
  levels: Int32Array,
  state: Float64Array,
) {
  const observed = fields.filter(({ name }) => table.variable.includes(name));
  const variances = new Map(observed.map((field) => [field.name, variancesOfLevels(field, state)]));
  return Float64Array.from(levels, (level, row) => variances.get(table.variable[row])?.[level] ?? 0);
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
function mistakenShare({ units = "", standardName = "" }: Field, rows: readonly number[], comparison: Comparison) {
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
function hiddenFactor(field: Field, allRows: readonly number[], comparison: Comparison): Mistake | undefined {
  const rows = allRows.filter((row) => comparison.table.value[row] !== 0);
  if (rows.length === 0) return undefined;
  const share = mistakenShare(field, rows, comparison);
  if (share || rows.length < FEWEST_ROWS_FOR_A_FACTOR || surprise(rows, comparison) <= 1) return share;
  return USUAL_MISTAKES.find(
    (mistake) => Math.abs(Math.log10(mistake.scale)) > 1 && explains(mistake, rows, comparison),
  );
}

/** Says how the rows are wrong, if they look wrong. */
function diagnose(field: Field, rows: readonly number[], comparison: Comparison) {
  const { table, prior, levelVariances } = comparison;
  const magnitude = (row: number): number => Math.max(Math.abs(table.value[row]), Math.abs(prior.mean[row]));
  const isFar =
    surprise(rows, comparison) > LARGE_DEPARTURE &&
    misfit(rows, comparison) >= EXPLAINED_SHARE * median(rows, magnitude);
  const usual = isFar ? USUAL_MISTAKES.find((mistake) => explains(mistake, rows, comparison)) : undefined;
  const mistake = usual ?? hiddenFactor(field, rows, comparison);
  if (mistake) return adviceOn(mistake, table.variable[rows[0]]);
  if (!isFar) return undefined;
  const widened = surprise(rows, comparison, (row) => levelVariances[row]);
  return widened > GROSS_DEPARTURE ? "Convert them with --convert NAME=SCALE[,OFFSET]" : undefined;
}

/** Throws on a mismatch. With `strict` off, or in rows that are only evaluated, it only notes it. */
export function checkUnits(fields: readonly Field[], comparison: Comparison, strict: boolean, note: Note): void {
  const { table, prior } = comparison;
  const faults: string[] = [];
  const byField = groupRows(acceptedRows(table), (row) => table.variable[row]);
  for (const field of fields) {
    // Files may differ in their units, so each is judged alone.
    const groups = groupRows(byField.get(field.name) ?? [], (row) => `${table.evaluated?.[row]}${table.files[row]}`);
    for (const rows of groups.values()) {
      const advice = diagnose(field, rows, comparison);
      if (!advice) continue;
      const typical = (column: Float64Array): number => Number(median(rows, (row) => column[row]).toPrecision(5));
      const fault =
        `${table.files[rows[0]]}: observations of "${field.name}" seem to be in the wrong units. Their ` +
        `median is ${typical(table.value)} where the ensemble's is ${typical(prior.mean)}` +
        `${field.units ? ` ${field.units}` : ""}. ${advice}.`;
      if (strict && !table.evaluated?.[rows[0]]) faults.push(fault);
      else note(fault);
    }
  }
  if (faults.length > 0) refuseFile([...faults, "If the values are right, give --no-units-check."].join("\n"));
}
