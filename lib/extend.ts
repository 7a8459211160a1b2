/**
 * What an author of components needs.
 * @module ensda/extend
 */

export type {
  Estimating,
  ForecastCorrection,
  JointEstimation,
  KalmanGain,
  Recording,
  Reporting,
} from "./core/components/abilities.js";
export type {
  AnalysisView,
  BackgroundView,
  CycleObserver,
  Diagnostic,
  DiagnosticRun,
  DiagnosticSetup,
  EnsembleGain,
  FilterReport,
  RunSetup,
  Staged,
  StageView,
} from "./core/components/diagnostic.js";
export type { AnalysisAction, Filter, Rehearsal } from "./core/components/filter.js";
export type { Method, MethodInstance } from "./core/components/method.js";
export type { AnalysisWindow, Analyze, MethodInput, Propagator, Trajectory } from "./core/components/method-input.js";
export type {
  DescribedState,
  Model,
  ModelDefinition,
  ModelDerivatives,
  ModelMeasures,
  ModelRange,
} from "./core/components/model.js";
export type {
  CountedOperator,
  ObservationErrors,
  ObservationNetwork,
  RecordedBatch,
} from "./core/components/observations.js";
export type { Needs } from "./core/components/setup.js";
export { type StartedModel, startModel } from "./core/components/start-model.js";
export type { FollowUp, Treatment, TreatmentDefinition, TreatmentInstance } from "./core/components/treatment.js";
export type { AroundFilterStep, ForecastCorrector, Stage } from "./core/components/treatment-steps.js";
export { EnsdaError } from "./core/errors.js";
export type { SparseMatrix } from "./core/kernels/ensembles.js";
export type { AnalysisProblem } from "./core/kernels/filters.js";
export type { ProductForm } from "./core/kernels/matrices.js";
export type { SpectralGrid } from "./core/kernels/spectral.js";
export { type LinearAlgebra, linearAlgebra, type MatrixOrVector, type SameKind } from "./core/linear-algebra.js";
export type { Taper } from "./core/locations.js";
export { type Matrix, type MatrixLike, matrix, transposed } from "./core/matrix.js";
export { meanOf } from "./core/moments.js";
export type { StreamKey } from "./core/random.js";
export type { Savable } from "./core/saving/savable.js";
export type { Arrays as SharedArrays, ConfigPart, Share as ShareWork } from "./core/shared-work.js";
export type {
  CurvilinearGrid,
  Field,
  HorizontalGrid,
  PointGrid,
  RectilinearGrid,
  VerticalAxis,
} from "./core/state/fields.js";
export { describeState, type FieldOptions } from "./grids/describe-state.js";
export type { PointOptions } from "./grids/make-locations.js";
export { fieldsOf } from "./grids/model-fields.js";
export { defineMethod, methodOf } from "./methods/define-method.js";
export { type LocalWeights, localWeights } from "./methods/local-weights.js";
export { type StartedMethod, startMethod } from "./methods/start-method.js";
export type { Values as PredictedValues } from "./observations/function-operator.js";
export type { ObservationRecord } from "./observations/recorded.js";
export type { ObservationCounts } from "./observations/screening.js";
export type { Conversion, TableOptions } from "./observations/table-options.js";
export { defineTreatment } from "./treatments/define-treatment.js";
