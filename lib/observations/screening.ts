/** Decides which rows of a table an analysis takes, and counts the others. */

import type { ObservationSet } from "../core/components/observations.js";
import { refuseFile } from "../core/errors.js";
import type { Geometry } from "../core/locations.js";
import type { PredictedMoments } from "../core/moments.js";
import type { Field } from "../core/state/fields.js";
import {
  gather,
  type ObservationTable,
  REJECTIONS,
  type RejectionReason,
} from "../io/observations/observation-table.js";
import { errorsOfSds, holding } from "./errors.js";
import { rejectDuplicates, rejectOutliers, thin } from "./quality-control.js";
import type { TableSettings } from "./table-options.js";

export interface ObservationCounts {
  readonly total: number;
  readonly used: number;
  /** Predicted and scored, but not assimilated. Absent if none was. */
  readonly evaluated?: number;
  /** Only the reasons that occur. With those two, they add up to `total`. */
  readonly rejected: Partial<Record<RejectionReason, number>>;
}

const MOST_NAMES_LISTED = 12;

export function countObservations({ count, rejected, evaluated: isEvaluated }: ObservationTable): ObservationCounts {
  const byReason: ObservationCounts["rejected"] = {};
  let [used, evaluated] = [0, 0];
  for (let row = 0; row < count; row++) {
    const reason = rejected[row];
    if (reason) byReason[reason] = (byReason[reason] ?? 0) + 1;
    else if (isEvaluated?.[row]) evaluated++;
    else used++;
  }
  return { total: count, used, ...(evaluated > 0 && { evaluated }), rejected: byReason };
}

/** A line for each reason that occurs. */
export function describeRejections({ rejected }: ObservationCounts): string[] {
  const reasons = Object.keys(REJECTIONS) as RejectionReason[];
  return reasons
    .filter((reason) => rejected[reason])
    .map((reason) => `${rejected[reason]} ${reason}: ${REJECTIONS[reason]}`);
}

/** Names the observed variables that the ensemble lacks, if there are any. */
export function describeUnknownVariables(table: ObservationTable, fields: readonly Field[]): string | undefined {
  const unknown = [...new Set(table.variable.filter((_, row) => table.rejected[row] === "unknown-variable"))];
  if (unknown.length === 0) return undefined;
  const list = (names: readonly string[]): string =>
    names.slice(0, MOST_NAMES_LISTED).join(", ") + (names.length > MOST_NAMES_LISTED ? ", …" : "");
  return (
    `No analysed variable (${list(fields.map(({ name }) => name))}) matches observations of ` +
    `${list(unknown.map((name) => JSON.stringify(name)))}. To pair two names, give --map OBSERVED=VARIABLE.`
  );
}

export function requireUsableObservations(table: ObservationTable, advice?: string): void {
  const counts = countObservations(table);
  if (counts.used > 0 || counts.evaluated) return;
  const headline = `${table.path}: no observation is usable, of ${counts.total} read`;
  refuseFile([headline, ...describeRejections(counts), advice].filter(Boolean).join("\n"));
}

/** For the rows of one analysis. Thinning comes last, or it might keep an outlier. */
export function screen(table: ObservationTable, prior: PredictedMoments, settings: TableSettings): void {
  const { outlierThreshold, thinKm } = settings;
  if (settings.rejectDuplicates) rejectDuplicates(table);
  if (outlierThreshold !== undefined) rejectOutliers(table, prior.mean, prior.variance, outlierThreshold);
  if (thinKm !== undefined) thin(table, thinKm);
}

/** Some rows as a filter takes them. `vertical` is by table row. */
export function observationSetOf(
  table: ObservationTable,
  rows: Int32Array,
  vertical: Float64Array | undefined,
  geometry: Geometry = { kind: "sphere" },
): ObservationSet {
  const { planeAxes, lat, lon } = table;
  const axes = planeAxes ? [lon, lat].slice(0, planeAxes) : [lat, lon];
  const coordinates = new Float64Array(axes.length * rows.length).map(
    (_, index) => axes[index % axes.length][rows[Math.floor(index / axes.length)]],
  );
  return {
    values: gather(table.value, rows),
    ...holding(errorsOfSds(gather(table.errorSd, rows))),
    locations: { geometry, count: rows.length, coordinates, ...(vertical && { vertical: gather(vertical, rows) }) },
    types: Array.from(rows, (row) => table.type[row] || table.variable[row]),
  };
}
