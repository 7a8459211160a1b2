/**
 * Experiments, analyses of files, studies and reports, with the commonest components.
 * @module ensda
 */

export { type BackendOptions, createBackend } from "./backend/create.js";
export type { ComponentConfig } from "./config/component.js";
export { buildExperiment, type DiagnosticModule, type ExperimentConfig } from "./config/config.js";
export { readConfig } from "./config/config-file.js";
export type { ConfigVersion } from "./config/migrate.js";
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
export type { Stage as VerifiedStage } from "./core/stage.js";
export type { LayoutDimension, LayoutVariable, StateLayout } from "./core/state/layout.js";
export type { Station } from "./core/station.js";
export type { DateOrder } from "./core/time/date-time.js";
export { type AssimilateOptions, type AssimilateResult, assimilate } from "./cycling/assimilate.js";
export type { Bound } from "./cycling/bounds.js";
export type { Cycle } from "./cycling/cycle.js";
export { cycles } from "./cycling/cycles.js";
export type { ExecutionOptions, Experiment } from "./cycling/experiment.js";
export type { AroundTruth, InitialEnsemble, LaggedTruth, MemberDraw } from "./cycling/initial-ensemble.js";
export { type ExperimentResult, type RunOptions, type RunStatus, runExperiment } from "./cycling/run-experiment.js";
export type { Bias, Offsets } from "./diagnostics/bias.js";
export type { CrpsScore, CrpsScores } from "./diagnostics/crps.js";
export type { DepartureScore, ObservationScore } from "./diagnostics/departures.js";
export type { DesroziersScore, DiagnosedVariance } from "./diagnostics/desroziers.js";
export type {
  DiagnosticName,
  DiagnosticRequest,
  DiagnosticResults,
  Table as DiagnosticTable,
} from "./diagnostics/diagnostics.js";
export type { Divergence } from "./diagnostics/divergence.js";
export type { EnergyGrowth, EnergyGrowthOptions, LeadGrowth } from "./diagnostics/energy-growth.js";
export type { EnsembleSpectrum } from "./diagnostics/ensemble-spectrum.js";
export type {
  Centre as ForecastCentre,
  ForecastScoreOptions,
  ForecastScores,
  Start as ForecastStart,
} from "./diagnostics/forecast-scores.js";
export type { LeadScore, VariableLeadScore } from "./diagnostics/lead-history.js";
export type { CorrelationMatrix, LevelCorrelations } from "./diagnostics/level-covariances.js";
export type { MeasureScore } from "./diagnostics/measures.js";
export type { ByWave, ModeEnergies, NormalModeSpread, VerticalModeEnergies, Wave } from "./diagnostics/normal-modes.js";
export type { InfluenceOptions, InfluenceScore, ObservationInfluence } from "./diagnostics/observation-influence.js";
export type {
  FieldStatistics,
  PlotData,
  PlotDomain,
  PlotField,
  PlotPlace,
  PlotSpectra,
  SpectrumLabels,
  StageSpectra,
} from "./diagnostics/plot-data.js";
export type { PlotSlice } from "./diagnostics/plot-slices.js";
export type { EventScore, ReliabilityBin } from "./diagnostics/probabilistic/event-scores.js";
export type { ForecastEvent } from "./diagnostics/probabilistic/events.js";
export type {
  DistributionScores,
  ProbabilisticScores,
  VariableScores,
} from "./diagnostics/probabilistic/probabilistic-scores.js";
export type { SpreadErrorBin } from "./diagnostics/probabilistic/spread-error-bins.js";
export type { VariableLevel } from "./diagnostics/profiles.js";
export type { Proportion } from "./diagnostics/proportion.js";
export type { RankFrequencies, RankHistograms } from "./diagnostics/rank-histogram.js";
export type { Interval, MeanError, MeanScore, Score } from "./diagnostics/scores.js";
export type { SingularVectors } from "./diagnostics/singular-vectors.js";
export type { Spectra } from "./diagnostics/spectra.js";
export type { ObservedSplit, VariableSplit } from "./diagnostics/splits.js";
export type { ByPart } from "./diagnostics/state-parts.js";
export type { MeanWithInterval } from "./diagnostics/time-mean.js";
export type { VariableDescription, VariableScore } from "./diagnostics/variable-history.js";
export type { VarianceConsistency } from "./diagnostics/variance-consistency.js";
export type { VerticalCorrelations } from "./diagnostics/vertical-correlations.js";
export type { ZonalField, ZonalMean } from "./diagnostics/zonal-mean.js";
export {
  type CartesianLocationOptions,
  cartesianLocations,
  type SphereLocationOptions,
  sphereLocations,
} from "./grids/make-locations.js";
export type { Role as ColumnRole } from "./io/csv/column-roles.js";
export type { ObservationFileOptions } from "./io/observations/file-options.js";
export type { RejectionReason } from "./io/observations/observation-table.js";
export { type ReadStationsOptions, readStations } from "./io/stations.js";
export { type AnalyzeFilesResult, analyzeFiles } from "./offline/analyze/analyze-files.js";
export type { AnalyzeFilesOptions, Bounds, ExtraField } from "./offline/analyze/options.js";
export type { ObservationFit, VariableSummary } from "./offline/analyze/summary.js";
export {
  type ForecastEnsembleOptions,
  forecastEnsemble,
  type Pairs as MemberPairs,
} from "./offline/forecast-ensemble.js";
export { type ForecastFileOptions, type ForecastFileResult, forecastFile } from "./offline/forecast-file.js";
export { type ReportOptions, writeReport } from "./report/write-report.js";
export type { Provenance } from "./runs/provenance.js";
export { readRun, type StoredRun } from "./runs/read-run.js";
export { type RunInDirectoryOptions, runInDirectory } from "./runs/run-in-directory.js";
export type { PoolOptions } from "./studies/batch/run-pool.js";
export {
  type BlowUpRate,
  type BlowUpRateOptions,
  blowUpRate,
  type ConfigToRepeat,
  type Repeats as RepeatOptions,
  type SeedOutcome,
} from "./studies/blow-up-rate.js";
export { type LyapunovOptions, type LyapunovSpectrum, lyapunovSpectrum } from "./studies/lyapunov.js";
export { type ModelClimate, type ModelClimateOptions, modelClimate } from "./studies/model-climate.js";
export type { Settings as SweepSettings } from "./studies/sweep/grid.js";
export { sweep } from "./studies/sweep/sweep.js";
export { readSweep } from "./studies/sweep/sweep-directory.js";
export type { SweepOptions, SweepProgress } from "./studies/sweep/sweep-options.js";
export type { PairedDifference, SweepCell, SweepMetric, SweepResult } from "./studies/sweep/sweep-result.js";
export { trainCorrection, trainCovariance } from "./studies/train.js";
export type { TuneMetric } from "./studies/tune/metric.js";
export { tune } from "./studies/tune/tune.js";
export { readTuning } from "./studies/tune/tune-directory.js";
export type { TuneOptions, TuneProgress } from "./studies/tune/tune-options.js";
export type { ConfirmedTrial, TuneRange, TuneResult, TuneRound, TuneTrial } from "./studies/tune/tune-result.js";
export {
  type CheckLinearizationOptions,
  checkLinearization,
  type LinearizationCheck,
} from "./tools/conformance/check-linearization.js";
export type { StageComparison } from "./tools/verify/ledger.js";
export { type VerifyOptions, type VerifyResult, verify } from "./tools/verify/verify.js";
