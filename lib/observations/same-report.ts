/** Whether two rows of one variable, level and time are one report, which two archives may hold at two precisions. */
import type { ObservationTable } from "../io/observations/observation-table.js";

const SINGLE_PRECISION = 2 ** -23;
/** The spacing of single-precision numbers near 360: about 3 m. */
const SAME_PLACE_DEGREES = 3e-5;
/** Takes in single precision before a conversion, as from K to °C, shrank the value. */
const NEGLIGIBLE_ERROR_SHARE = 1e-3;
/** Values that differ by more of their error are two measurements, however few their digits. */
const ROUNDING_ERROR_SHARE = 0.1;
const MOST_DECIMALS = 8;

/** Half a unit in the last decimal place that a number uses, counting at least `fewestDecimals`. */
function roundingOf(value: number, fewestDecimals: number): number {
  for (let decimals = fewestDecimals; decimals <= MOST_DECIMALS; decimals++) {
    const scaled = value * 10 ** decimals;
    if (Math.abs(scaled - Math.round(scaled)) <= SINGLE_PRECISION * Math.abs(scaled)) return 0.5 / 10 ** decimals;
  }
  return 0;
}

/** A pole has one longitude. */
export function longitudeOf({ lat, lon, planeAxes }: ObservationTable, row: number): number {
  return !planeAxes && 90 - Math.abs(lat[row]) < SAME_PLACE_DEGREES ? 0 : lon[row];
}

/** How far the value may be from that of which it is a copy. Only a named station's may have been rounded. */
export function valueReach(table: ObservationTable, row: number, mayBeRounded = table.station[row] !== ""): number {
  const [value, errorSd] = [table.value[row], table.errorSd[row]];
  const rounding = mayBeRounded ? Math.min(roundingOf(value, 1), ROUNDING_ERROR_SHARE * errorSd) : 0;
  return rounding + Math.max(SINGLE_PRECISION * Math.abs(value), NEGLIGIBLE_ERROR_SHARE * errorSd);
}

/** The more that the labels say it is one site, the coarser the rounding of its position that is believed. */
export function isSameReport(table: ObservationTable, row: number, other: number): boolean {
  const { lat, lon, value, station } = table;
  const areNamed = station[row] !== "" && station[other] !== "";
  const isOneStation = areNamed && station[row] === station[other];
  const reach = Math.max(valueReach(table, row, isOneStation), valueReach(table, other, isOneStation));
  if (Math.abs(value[row] - value[other]) > reach) return false;
  if (table.planeAxes) return lat[row] === lat[other] && lon[row] === lon[other];

  const decimals = isOneStation ? 1 : 2;
  const roundingAt = (at: number) => Math.min(roundingOf(lat[at], decimals), roundingOf(lon[at], decimals));
  const rounding = areNamed && !isOneStation ? 0 : Math.max(roundingAt(row), roundingAt(other));
  const east = Math.abs(longitudeOf(table, row) - longitudeOf(table, other)) % 360;
  return Math.max(Math.abs(lat[row] - lat[other]), Math.min(east, 360 - east)) <= rounding + SAME_PLACE_DEGREES;
}
