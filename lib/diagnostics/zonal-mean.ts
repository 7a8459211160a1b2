import {
  type DiagnosticRun,
  type DiagnosticSetup,
  refuseDiagnostic,
  type Staged,
} from "../core/components/diagnostic.js";
import type { Model } from "../core/components/model.js";
import { ofMeanStates } from "./mean-states.js";
import type { PlotPlace } from "./plot-data.js";
import { plotSlices } from "./plot-slices.js";

/** One variable at one level, by latitude. */
export interface ZonalField extends Omit<PlotPlace, "domain"> {
  readonly latitudes: readonly number[];
}

/** Time and zonal means of the ensemble mean and of the truth. */
export interface ZonalMean extends ZonalField, Staged<readonly number[]> {
  readonly truth?: readonly number[];
}

/** The model's fields on a latitude–longitude grid, each with what averages a state along its latitudes. */
export function zonalFields(model: Model): (ZonalField & { average(state: Float64Array): number[] })[] {
  return plotSlices({ model }).flatMap(({ name, units, level, domain, elements }) => {
    if (domain.kind !== "grid") return [];
    const { latitudes } = domain;
    const columns = domain.longitudes.length;
    const rings = latitudes.map((_, row) => elements.subarray(row * columns, (row + 1) * columns));
    const average = (state: Float64Array) =>
      rings.map((ring) => ring.reduce((sum, element) => sum + state[element], 0) / columns);
    return [{ name, units, ...(level && { level }), latitudes, average }];
  });
}

export function zonalMean(setup: DiagnosticSetup): DiagnosticRun<readonly ZonalMean[]> {
  const fields = zonalFields(setup.model);
  if (fields.length === 0)
    refuseDiagnostic("zonal-mean", `${setup.model.name} has no "layout" with latitudes and longitudes`);
  return ofMeanStates(setup, ({ background, analysis, truth }) =>
    fields.map(({ average, ...field }) => ({
      ...field,
      background: average(background),
      analysis: average(analysis),
      ...(truth && { truth: average(truth) }),
    })),
  );
}
