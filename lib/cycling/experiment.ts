import { z } from "zod";
import { createBackend } from "../backend/create.js";
import type { Diagnostic } from "../core/components/diagnostic.js";
import type { Filter } from "../core/components/filter.js";
import type { Model } from "../core/components/model.js";
import type { ObservationNetwork } from "../core/components/observations.js";
import type { Treatment } from "../core/components/treatment.js";
import type { Context } from "../core/context.js";
import { refuse } from "../core/errors.js";
import type { Backend } from "../core/kernels/backend.js";
import { numbersSchema } from "../core/numbers.js";
import { objectWith, parseOptions } from "../core/options.js";
import type { SharedWork } from "../core/shared-work.js";
import { type DiagnosticRequest, diagnosticsSchema } from "../diagnostics/diagnostics.js";
import { filterSchema, methodOf } from "../methods/define-method.js";
import { checkMembers } from "../methods/needs.js";
import type { RecordedObservations } from "../observations/recorded.js";
import { definitionOf, treatmentSchema } from "../treatments/define-treatment.js";
import { type InitialEnsemble, initialEnsembleSchema } from "./initial-ensemble.js";

/** Where and for how long a computation may run. */
export interface ExecutionOptions {
  /** Default: the native backend on every CPU that the process may use. */
  backend?: Backend;
  signal?: AbortSignal;
}

/** An ensemble that assimilates observations: recorded ones or, in a twin experiment, a network's of a nature run. */
export interface Experiment extends ExecutionOptions {
  /** The model of the nature run. Default: `model`, a perfect-model experiment. */
  truth?: Model;
  model: Model;
  observations: ObservationNetwork | RecordedObservations;
  /** The time between analyses; with a network, a multiple of its own. Default: an analysis at each observation time. */
  analysisEveryHours?: number;
  /** For recorded observations: the time of each analysis, rising. */
  analysisHours?: readonly number[];
  /** Default: states of a free run, for a model with a `climate`. */
  initialEnsemble?: InitialEnsemble;
  /** The nature run's state at time 0. The default is drawn in the same way. */
  initialTruth?: ArrayLike<number>;
  filter: Filter;
  treatments?: readonly Treatment[];
  /** At least 2, unless the filter needs no ensemble, as 3D-Var does not. A control is not counted. */
  members: number;
  /** Scored cycles. With recorded observations the default is to run to their end. */
  cycles?: number;
  /** Cycles run first and not scored. Default 0. */
  spinup?: number;
  /** Default 1. */
  seed?: number;
  /** Further statistics of the scored cycles, for `result.diagnostics`. */
  diagnostics?: readonly (DiagnosticRequest | Diagnostic)[];
  /** @internal Given by a pool to each of its runs. */
  sharedWork?: SharedWork;
}

export const seedSchema = z.int().min(0).default(1);

/** The plain numbers of an experiment, which a config shares. */
export const countsShape = {
  members: z.int().min(1).max(10_000),
  cycles: z.int().min(1).max(1e9).optional(),
  spinup: z.int().min(0).max(1e9).default(0),
  seed: seedSchema,
  analysisEveryHours: z.number().positive().optional(),
  analysisHours: z
    .array(z.number().min(0))
    .min(1)
    .refine((times) => times.every((hours, index) => index === 0 || hours > times[index - 1]), {
      error: "expected rising times",
    })
    .optional(),
};

export const executionShape = {
  backend: objectWith<Backend>("a backend from createBackend(…)", "info", "filters").default(() => createBackend()),
  signal: z.instanceof(AbortSignal, { error: "expected an AbortSignal" }).optional(),
};

export { filterSchema, treatmentSchema };
export const methodShape = { filter: filterSchema, treatments: z.array(treatmentSchema).default([]) };

export function checkMembersFor(settings: z.output<z.ZodObject<typeof methodShape>>, owner: string, members: number) {
  checkMembers(owner, members, [methodOf(settings.filter), ...settings.treatments.map(definitionOf)]);
}

export const modelSchema = objectWith<Model>("a model with a name, a size and a forecast", "name", "size", "forecast");

export const observationsSchema = z.union(
  [
    objectWith<ObservationNetwork>("a network", "name", "everyHours", "observe"),
    objectWith<RecordedObservations>("a record", "name", "recordFor"),
  ],
  { error: "expected a network, such as heights(…), or recordedObservations(…)" },
);

const experimentSchema = z.strictObject({
  truth: modelSchema.optional(),
  model: modelSchema,
  observations: observationsSchema,
  initialEnsemble: initialEnsembleSchema.optional(),
  initialTruth: numbersSchema().optional(),
  diagnostics: diagnosticsSchema,
  sharedWork: objectWith<SharedWork>("a pool's cache", "share").optional(),
  ...methodShape,
  ...countsShape,
  ...executionShape,
});

/** An experiment that has been checked, with every default filled in. */
export type ResolvedExperiment = z.output<typeof experimentSchema> & Pick<Context, "started">;

export function resolveExperiment(experiment: Experiment): ResolvedExperiment {
  const settings = parseOptions("experiment", experimentSchema, experiment);
  if (settings.analysisHours && settings.analysisEveryHours !== undefined) {
    refuse("experiment: expected analysisHours or analysisEveryHours, not both");
  }
  checkMembersFor(settings, "experiment.members", settings.members);
  return { ...settings, started: new Set() };
}
