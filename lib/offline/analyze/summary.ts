/** What became of the observations. */
import { refuseFile } from "../../core/errors.js";
import type { GriddedField } from "../../core/state/fields.js";
import type { ObservationTable, RejectionReason } from "../../io/observations/observation-table.js";
import type { Prior, RowMoments } from "./prior.js";

export interface ObservationCounts {
  readonly total: number;
  readonly used: number;
  /** Only the reasons that occur. With `used`, they add up to `total`. */
  readonly rejected: Partial<Record<RejectionReason, number>>;
}

/** The ensemble against the observations that were used, in the variable's units. */
export interface ObservationFit {
  /** The mean of observation − ensemble mean. */
  readonly meanDeparture: number;
  readonly rmsDeparture: number;
  /** The root of the mean ensemble variance. */
  readonly spread: number;
}

export interface VariableSummary {
  readonly units?: string;
  /** The observations of it that were used. */
  readonly used: number;
  /** Absent if none was. */
  readonly prior?: ObservationFit;
  readonly posterior?: ObservationFit;
  /** How many times a member's value was moved onto its bounds. Absent if it has none. */
  readonly clipped?: number;
}

const MEANINGS: Readonly<Record<RejectionReason, string>> = {
  missing: "a value that is needed is missing",
  flagged: "the file's own quality flag",
  "zero-error": "an error of 0, which would give it infinite weight",
  "unknown-variable": "not a variable that is analysed",
  "outside-grid": "outside the grid",
  "outside-levels": "above or below the levels",
  "unusable-level": "no level, or one that the variable's vertical axis cannot place",
  masked: "on a masked cell",
  "outside-window": "outside the time window",
  duplicate: "repeats an earlier one",
  thinned: "too near one that was kept",
  outlier: "too far from the prior",
};
const MOST_NAMES_LISTED = 12;

export function countObservations({ count, rejected }: ObservationTable): ObservationCounts {
  const byReason: ObservationCounts["rejected"] = {};
  let used = count;
  for (const reason of rejected) {
    if (!reason) continue;
    byReason[reason] = (byReason[reason] ?? 0) + 1;
    used--;
  }
  return { total: count, used, rejected: byReason };
}

/** A line for each reason that occurs. */
export function describeRejections({ rejected }: ObservationCounts): string[] {
  const reasons = Object.keys(MEANINGS) as RejectionReason[];
  return reasons
    .filter((reason) => rejected[reason])
    .map((reason) => `${rejected[reason]} ${reason}: ${MEANINGS[reason]}`);
}

/** Names the observed variables that the ensemble lacks, if there are any. */
export function describeUnknownVariables(table: ObservationTable, fields: readonly GriddedField[]): string | undefined {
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
  if (counts.used > 0) return;
  const headline = `${table.path}: no observation is usable, of ${counts.total} read`;
  refuseFile([headline, ...describeRejections(counts), advice].filter(Boolean).join("\n"));
}

/** The accepted rows of each field that has any. */
export function acceptedRowsByField(
  fields: readonly GriddedField[],
  table: ObservationTable,
  { rows, elements }: Prior,
): Map<GriddedField, number[]> {
  const accepted = Array.from(rows).filter((row) => !table.rejected[row]);
  const rowsOf = ({ offset, size }: GriddedField): number[] =>
    accepted.filter((row) => elements[row] >= offset && elements[row] < offset + size);
  return new Map(fields.map((field) => [field, rowsOf(field)] as const).filter(([, found]) => found.length > 0));
}

export function fitOf(table: ObservationTable, rows: readonly number[], moments: RowMoments): ObservationFit {
  const average = (valueAt: (row: number) => number): number =>
    rows.reduce((sum, row) => sum + valueAt(row), 0) / rows.length;
  const departure = (row: number): number => table.value[row] - moments.mean[row];
  return {
    meanDeparture: average(departure),
    rmsDeparture: Math.sqrt(average((row) => departure(row) ** 2)),
    spread: Math.sqrt(average((row) => moments.variance[row])),
  };
}
