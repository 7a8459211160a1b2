/** How the ensemble fits the observations of each variable and type. */
import type { PredictedMoments } from "../../core/moments.js";
import type { Field } from "../../core/state/fields.js";
import { DepartureHistory, type DepartureScore } from "../../diagnostics/departures.js";
import { acceptedRows, gather, type ObservationTable } from "../../io/observations/observation-table.js";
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

const fitOf = ({ mean, rms, spread }: DepartureScore): ObservationFit => ({
  meanDeparture: mean,
  rmsDeparture: rms,
  spread,
});

export function summarize(
  fields: readonly Field[],
  table: ObservationTable,
  prior: PredictedMoments,
  { posterior, clipped }: Update,
) {
  const [assimilated, evaluated] = [acceptedRows(table, "assimilate"), acceptedRows(table, "evaluate")];
  const scoresOf = (rows: Int32Array, type = table.type) => {
    const at = ({ mean, variance }: PredictedMoments) => ({
      mean: gather(mean, rows),
      variance: gather(variance, rows),
    });
    const history = new DepartureHistory();
    history.add(observationSetOf({ ...table, type }, rows, undefined), at(prior), at(posterior));
    return history.summary();
  };
  const byVariable = new Map(Object.entries(scoresOf(assimilated, table.variable)));
  const summaryOf = ({ name, units }: Field): VariableSummary => {
    const score = byVariable.get(name);
    const fits = score && { prior: fitOf(score.innovation), posterior: fitOf(score.residual) };
    return { units, used: score?.count ?? 0, ...fits, clipped: clipped.get(name) };
  };
  return {
    variables: Object.fromEntries(fields.map((field) => [field.name, summaryOf(field)])),
    byType: scoresOf(assimilated),
    ...(evaluated.length > 0 && { evaluatedByType: scoresOf(evaluated) }),
  };
}
