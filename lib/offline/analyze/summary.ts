/** How the ensemble fits the observations of each variable and type. */
import type { PredictedMoments } from "../../core/moments.js";
import type { Field } from "../../core/state/fields.js";
import { DepartureHistory } from "../../diagnostics/departures.js";
import { acceptedRows, gather, groupRows, type ObservationTable } from "../../io/observations/observation-table.js";
import { observationSetOf } from "../../observations/screening.js";
import type { Update } from "./update.js";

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

function fitOf(table: ObservationTable, rows: readonly number[], moments: PredictedMoments): ObservationFit {
  const average = (valueAt: (row: number) => number): number =>
    rows.reduce((sum, row) => sum + valueAt(row), 0) / rows.length;
  const departure = (row: number): number => table.value[row] - moments.mean[row];
  return {
    meanDeparture: average(departure),
    rmsDeparture: Math.sqrt(average((row) => departure(row) ** 2)),
    spread: Math.sqrt(average((row) => moments.variance[row])),
  };
}

export function summarize(
  fields: readonly Field[],
  table: ObservationTable,
  prior: PredictedMoments,
  { posterior, clipped }: Update,
) {
  const [assimilated, evaluated] = [acceptedRows(table, "assimilate"), acceptedRows(table, "evaluate")];
  const rowsByField = groupRows(assimilated, (row) => table.variable[row]);
  const summaryOf = ({ name, units }: Field): VariableSummary => {
    const rows = rowsByField.get(name);
    const fits = rows && { prior: fitOf(table, rows, prior), posterior: fitOf(table, rows, posterior) };
    return { units, used: rows?.length ?? 0, ...fits, clipped: clipped.get(name) };
  };
  const scoresOf = (rows: Int32Array) => {
    const at = ({ mean, variance }: PredictedMoments) => ({
      mean: gather(mean, rows),
      variance: gather(variance, rows),
    });
    const history = new DepartureHistory();
    history.add(observationSetOf(table, rows, undefined), at(prior), at(posterior));
    return history.summary();
  };
  return {
    variables: Object.fromEntries(fields.map((field) => [field.name, summaryOf(field)])),
    byType: scoresOf(assimilated),
    ...(evaluated.length > 0 && { evaluatedByType: scoresOf(evaluated) }),
  };
}
