/** How the ensemble fits the observations of each variable and type. */

import type { Field } from "../../core/state/fields.js";
import { DepartureHistory, type DepartureScore } from "../../diagnostics/departures.js";
import { acceptedRows } from "../../io/observations/observation-table.js";
import type { Outcomes } from "../../observations/outcomes.js";
import { observationSetOf } from "../../observations/screening.js";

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

export function summarize(fields: readonly Field[], outcomes: Outcomes, clipped: ReadonlyMap<string, number>) {
  const { table } = outcomes;
  const [assimilated, evaluated] = [acceptedRows(table, "assimilate"), acceptedRows(table, "evaluate")];
  const scoresOf = (rows: Int32Array, type = table.type) => {
    const history = new DepartureHistory();
    const observations = observationSetOf({ ...table, type }, rows, undefined);
    history.add(observations, outcomes.momentsAt("prior", rows), outcomes.momentsAt("posterior", rows));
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
