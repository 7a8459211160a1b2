/** All that differs between an analysis in one process and one that is spread over several. */

import { type Ensemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { StateLocations } from "../../core/locations.js";
import type { Field } from "../../core/state/fields.js";
import { gridLocations } from "../../grids/grid-locations.js";
import type { EnsembleFiles, OutputExtras } from "../../io/ensemble-file/ensemble-files.js";
import type { ObservationTable } from "../../io/observations/observation-table.js";
import { withStagedOutputs } from "../../io/staged-outputs.js";
import type { Settings } from "./options.js";

/** A field's run among the elements that are held. */
export type HeldField = Pick<Field, "offset" | "size" | "masked">;

/** What this process holds of the ensemble. Every process makes the same calls in the same order. */
export interface Holding {
  /** Every member, at the elements that are held. */
  readonly ensemble: Ensemble;
  locations(): StateLocations;
  partOf(field: Field): HeldField;
  /** By default the analysis time. */
  read(timeIndex?: number): Promise<void>;
  /** Applies a matrix over the whole state to `states`, which are shaped as `ensemble`. */
  multiply(matrix: SparseMatrix, states: Ensemble, into: Ensemble): Promise<void>;
  /** The whole of it. */
  firstMember(): Promise<Float64Array>;
  /** Sums counts over the processes. */
  total(counts: readonly number[]): Promise<readonly number[]>;
  /** The extra fields are given at the elements that are held. */
  write(paths: readonly string[], extras: OutputExtras): Promise<void>;
}

export interface Processes {
  readonly count: number;
  /** Whether this is the one that writes files. */
  readonly writes: boolean;
  readonly stage: typeof withStagedOutputs;
  hold(files: EnsembleFiles, table: ObservationTable, settings: Settings): Promise<Holding>;
}

/** Without a vertical taper a whole column is one point, and shares one local analysis. */
export function stateLocationsOf({ fields }: EnsembleFiles, { filter, logSigma }: Settings): StateLocations {
  return gridLocations(fields, { vertical: filter.localization?.verticalTaper !== undefined, logSigma });
}

export const oneProcess: Processes = {
  count: 1,
  writes: true,
  stage: withStagedOutputs,
  async hold(files, _table, settings) {
    const { backend, signal } = settings;
    const ensemble = sharedEnsemble(files.members, files.size);
    return {
      ensemble,
      locations: () => stateLocationsOf(files, settings),
      partOf: (field) => field,
      read: (timeIndex) => files.read(ensemble, { timeIndex, signal }),
      multiply: (matrix, states, into) => backend.ensembles.multiplySparse(matrix, states, into),
      firstMember: async () => memberOf(ensemble, 0),
      total: async (counts) => counts,
      write: (paths, extras) => files.write(paths, ensemble, extras, signal),
    };
  },
};
