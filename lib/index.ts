/**
 * Experiments, analyses of files, studies and reports, with the commonest components.
 * @module ensda
 */

export { type BackendOptions, createBackend } from "./backend/create.js";
export type { ComponentConfig } from "./config/component.js";
export { buildExperiment, type ExperimentConfig } from "./config/config.js";
export { readConfig } from "./config/config-file.js";
export { presetConfig, presetNames } from "./config/presets/presets.js";
export * from "./config/registry/root-methods.js";
export * from "./config/registry/root-models.js";
export type { BlowUp } from "./core/blow-up.js";
export type { Covariance, CovarianceRoot } from "./core/components/covariance.js";
export type { Filter, FilterInput, FilterSetup } from "./core/components/filter.js";
export type {
  Climate,
  DerivedFields,
  ForecastContext,
  LinearForecast,
  MembersContext,
  Model,
  ModelRun,
  ModelSetup,
  Norm,
  Spectrum,
  StateVariable,
} from "./core/components/model.js";
export type { NormalModes, VerticalMode } from "./core/components/normal-modes.js";
export type {
  ModelObserver,
  ObservationNetwork,
  ObservationOperator,
  ObservationSet,
} from "./core/components/observations.js";
export type {
  AcrossAnalysisStep,
  AfterAnalysisStep,
  AfterFilterStep,
  AnalysisStep,
  BeforeFilterStep,
  BeforeForecastStep,
  Estimates,
  Treatment,
  TreatmentHooks,
  TreatmentSetup,
} from "./core/components/treatment.js";
export type { Context } from "./core/context.js";
export { type Ensemble, memberOf, sharedEnsemble } from "./core/ensemble.js";
export { EnsdaError, type ErrorCode } from "./core/errors.js";
export type { Backend, BackendInfo, BackendName, VectorLevel } from "./core/kernels/backend.js";
export type { SphericalFields } from "./core/kernels/covariance.js";
export type { LinearMap } from "./core/linear-map.js";
export type { CustomGeometry, Geometry, Localization, Locations, StateLocations } from "./core/locations.js";
export type { PredictedMoments } from "./core/moments.js";
export type { RandomStream } from "./core/random.js";
export type { SavedState } from "./core/saving/savable.js";
export type { LayoutDimension, LayoutVariable, StateLayout } from "./core/state/layout.js";
export type { Station } from "./core/station.js";
export { type AssimilateOptions, type AssimilateResult, assimilate } from "./cycling/assimilate.js";
export type { Cycle } from "./cycling/assimilation-run.js";
export type { Bound } from "./cycling/bounds.js";
export { cycles } from "./cycling/cycles.js";
export type { Experiment } from "./cycling/experiment.js";
export type { InitialEnsemble } from "./cycling/initial-ensemble.js";
export { type ExperimentResult, type RunOptions, type RunStatus, runExperiment } from "./cycling/run-experiment.js";
export type { DepartureScore, ObservationScore } from "./diagnostics/departures.js";
export type { DiagnosticName, DiagnosticRequest, DiagnosticResults } from "./diagnostics/diagnostics.js";
export type { Divergence } from "./diagnostics/divergence.js";
export type { EnergyGrowth, EnergyGrowthOptions } from "./diagnostics/energy-growth.js";
export type { EnsembleSpectrum } from "./diagnostics/ensemble-spectrum.js";
export type { Interval, MeanScore, Score } from "./diagnostics/scores.js";
export {
  type CartesianLocationOptions,
  cartesianLocations,
  type SphereLocationOptions,
  sphereLocations,
} from "./grids/make-locations.js";
export { readStations } from "./io/stations.js";
export { type AnalyzeFilesResult, analyzeFiles } from "./offline/analyze/analyze-files.js";
export type { AnalyzeFilesOptions } from "./offline/analyze/options.js";
export { type ForecastEnsembleOptions, forecastEnsemble } from "./offline/forecast-ensemble.js";
export { type ForecastFileOptions, type ForecastFileResult, forecastFile } from "./offline/forecast-file.js";
export { type ReportOptions, writeReport } from "./report/write-report.js";
export type { Provenance } from "./runs/provenance.js";
export { readRun, type StoredRun } from "./runs/read-run.js";
export { type RunInDirectoryOptions, runInDirectory } from "./runs/run-in-directory.js";
export { type BlowUpRate, type BlowUpRateOptions, blowUpRate } from "./studies/blow-up-rate.js";
export { type LyapunovOptions, type LyapunovSpectrum, lyapunovSpectrum } from "./studies/lyapunov.js";
export { type ModelClimate, type ModelClimateOptions, modelClimate } from "./studies/model-climate.js";
export { sweep } from "./studies/sweep/sweep.js";
export { readSweep } from "./studies/sweep/sweep-directory.js";
export type { SweepOptions } from "./studies/sweep/sweep-options.js";
export type { PairedDifference, SweepCell, SweepResult } from "./studies/sweep/sweep-result.js";
export { trainCorrection, trainCovariance } from "./studies/train.js";
export { tune } from "./studies/tune/tune.js";
export { readTuning } from "./studies/tune/tune-directory.js";
export type { TuneOptions } from "./studies/tune/tune-options.js";
export type { TuneRange, TuneResult } from "./studies/tune/tune-result.js";
export {
  type CheckLinearizationOptions,
  checkLinearization,
  type LinearizationCheck,
} from "./tools/conformance/check-linearization.js";
export type { StageComparison } from "./tools/verify/ledger.js";
export { type VerifyOptions, type VerifyResult, verify } from "./tools/verify/verify.js";
