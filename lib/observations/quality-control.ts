import { refuse, refuseLength } from "../core/errors.js";
import { EARTH_RADIUS_KM } from "../core/locations.js";
import { secondsIn } from "../core/time/calendar.js";
import { type DateTime, formatDateTime } from "../core/time/date-time.js";
import { acceptedRows, type ObservationTable } from "../io/observations/observation-table.js";
import { isSameReport, longitudeOf, valueReach } from "./same-report.js";

const RADIANS_PER_DEGREE = Math.PI / 180;
/** The side of the cells in which duplicates are sought: over twice the distance at which two can lie. */
const CELL_DEGREES = 0.125;
const CELLS_AROUND = 360 / CELL_DEGREES;

/** Rows chained by the hash of four whole numbers. Unlike a Map it has no size limit, and takes 12 to 20 bytes a row. */
class RowBuckets {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;

  constructor(rows: number) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(2 * rows + 2))).fill(-1);
    this.next = new Int32Array(rows);
  }

  bucketOf(a: number, b: number, c: number, d: number): number {
    return mix(mix(mix(mix(0, a), b), c), d) & (this.heads.length - 1);
  }

  add(bucket: number, row: number): void {
    this.next[row] = this.heads[bucket];
    this.heads[bucket] = row;
  }

  some(bucket: number, test: (row: number) => boolean): boolean {
    for (let row = this.heads[bucket]; row >= 0; row = this.next[row]) if (test(row)) return true;
    return false;
  }
}

function mix(hash: number, whole: number): number {
  const product = Math.imul(hash ^ whole, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Tries the eight unit cubes around the corner nearest a point, which hold everything within half a unit of it. */
function someAround(i: number, j: number, k: number, test: (i: number, j: number, k: number) => boolean): boolean {
  for (let cube = 0; cube < 8; cube++) {
    if (test(Math.round(i) - (cube & 1), Math.round(j) - ((cube >> 1) & 1), Math.round(k) - (cube >> 2))) return true;
  }
  return false;
}

/** Numbers keys in order of first appearance. */
function numbering<Key>(): (key: Key) => number {
  const numbers = new Map<Key, number>();
  return (key) => {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  };
}

/** One number for each variable, level and use. 500 hPa and 50000 Pa are one level, and so is a single-precision copy. */
function layersOf({ count, variable, level, levelUnits, evaluated }: ObservationTable): Int32Array {
  const numberOf = numbering<string>();
  return new Int32Array(count).map((_, row) => {
    const units = levelUnits[row];
    const height = units === "hPa" ? 100 * level[row] : level[row];
    // A row that is only evaluated must not displace one that is assimilated.
    const kind = evaluated?.[row] ? `\0${variable[row]}` : variable[row];
    return numberOf(Number.isNaN(height) ? kind : `${kind}\0${height.toPrecision(6)}${units === "hPa" ? "Pa" : units}`);
  });
}

/** Rows still in use, the most accurate first, and otherwise in the order of the file. */
function rowsByAccuracy(table: ObservationTable): number[] {
  return [...acceptedRows(table)].sort((a, b) => table.errorSd[a] - table.errorSd[b]);
}

const instantOf = (time: DateTime | undefined) =>
  time && (secondsIn("proleptic_gregorian", time) ?? formatDateTime(time));

/** Of rows that are one report, at whatever precision, keeps the one with the smallest error. */
export function rejectDuplicates(table: ObservationTable): void {
  const layers = layersOf(table);
  const numberOfTime = numbering<number | string | undefined>();
  const times = Int32Array.from(table.time, (time) => numberOfTime(instantOf(time)));
  const rows = rowsByAccuracy(table);
  // Values are binned too, so that a long series at one place is not compared pair by pair.
  const binWidths = new Float64Array(table.count);
  for (const row of rows) binWidths[layers[row]] = Math.max(binWidths[layers[row]], 2 * valueReach(table, row));
  const kept = new RowBuckets(table.count);
  for (const row of rows) {
    const group = mix(mix(0, layers[row]), times[row]);
    const bucketAt = (north: number, east: number, bin: number) =>
      kept.bucketOf(group, north, ((east % CELLS_AROUND) + CELLS_AROUND) % CELLS_AROUND, bin);
    const [i, j] = [table.lat[row] / CELL_DEGREES, longitudeOf(table, row) / CELL_DEGREES];
    const k = table.value[row] / binWidths[layers[row]];
    const isSame = (other: number) =>
      layers[other] === layers[row] && times[other] === times[row] && isSameReport(table, row, other);
    if (someAround(i, j, k, (a, b, c) => kept.some(bucketAt(a, b, c), isSame))) table.rejected[row] = "duplicate";
    else kept.add(bucketAt(Math.floor(i), Math.floor(j), Math.floor(k)), row);
  }
}

function requirePositive(name: string, value: number): void {
  if (Number.isFinite(value) && value > 0) return;
  refuse(`${name}: expected a number above 0, got ${value}`);
}

/**
 * Leaves no two observations of one variable and level closer than `distanceKm`, preferring small errors.
 * Points are unit vectors binned in cubes, so the poles and the date line are like anywhere else.
 */
export function thin(table: ObservationTable, distanceKm: number): void {
  requirePositive("the thinning distance", distanceKm);
  const chord = 2 * Math.sin(Math.min(distanceKm / EARTH_RADIUS_KM, Math.PI) / 2);
  const side = Math.max(2 * chord, 1e-9);
  const layers = layersOf(table);
  const [lat, lon] = [table.lat, table.lon].map((column) => column.map((degrees) => degrees * RADIANS_PER_DEGREE));
  const [x, y] = [Math.cos, Math.sin].map((part) => lat.map((north, row) => Math.cos(north) * part(lon[row])));
  const z = lat.map(Math.sin);
  const kept = new RowBuckets(table.count);
  for (const row of rowsByAccuracy(table)) {
    const [i, j, k] = [x[row] / side, y[row] / side, z[row] / side];
    const isNear = (other: number) =>
      layers[other] === layers[row] &&
      (x[other] - x[row]) ** 2 + (y[other] - y[row]) ** 2 + (z[other] - z[row]) ** 2 < chord ** 2;
    const crowded = someAround(i, j, k, (a, b, c) => kept.some(kept.bucketOf(layers[row], a, b, c), isNear));
    if (crowded) table.rejected[row] = "thinned";
    else kept.add(kept.bucketOf(layers[row], Math.floor(i), Math.floor(j), Math.floor(k)), row);
  }
}

/** Rejects where |value − prior mean| > threshold · √(prior variance + error²). The priors are indexed by table row. */
export function rejectOutliers(
  table: ObservationTable,
  priorMean: Float64Array,
  priorVariance: Float64Array,
  threshold: number,
): void {
  requirePositive("the outlier threshold", threshold);
  if (priorMean.length !== table.count || priorVariance.length !== table.count) {
    refuseLength(`the outlier test needs a prior for each of the ${table.count} rows`);
  }
  for (let row = 0; row < table.count; row++) {
    if (table.rejected[row]) continue;
    const expectedSd = Math.sqrt(priorVariance[row] + table.errorSd[row] ** 2);
    if (Math.abs(table.value[row] - priorMean[row]) > threshold * expectedSd) table.rejected[row] = "outlier";
  }
}
