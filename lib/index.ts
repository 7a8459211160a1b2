export type { Backend, BackendInfo, BackendName, VectorLevel } from "./backend/backend.js";
export type { Context } from "./backend/context.js";
export type { SphericalFields } from "./backend/covariance-kernels.js";
export { type BackendOptions, createBackend } from "./backend/create.js";
export { type Ensemble, memberOf, sharedEnsemble } from "./core/ensemble.js";
export { EnsdaError, type ErrorCode } from "./core/errors.js";
export type { LinearMap } from "./core/linear-map.js";
export type { CustomGeometry, Geometry, Locations, StateLocations } from "./core/locations.js";
export {
  type CartesianLocationOptions,
  cartesianLocations,
  type SphereLocationOptions,
  sphereLocations,
} from "./core/make-locations.js";
export type { RandomStream } from "./core/random.js";
export type { Station } from "./core/station.js";
export type { Covariance, CovarianceRoot } from "./covariance/covariance.js";
export {
  type ErrorSamples,
  ensembleRun,
  type ForecastDifferenceOptions,
  forecastDifferences,
  type TrainingRunOptions,
} from "./covariance/error-samples.js";
export type { CovarianceEstimate } from "./covariance/estimate.js";
export {
  type MatrixCovarianceOptions,
  matrixCovariance,
  type OperatorCovarianceOptions,
  operatorCovariance,
} from "./covariance/given.js";
export { type Scaling, sampleRoot, scaledRoot } from "./covariance/roots.js";
export { type CovarianceSampleOptions, covarianceSamples } from "./covariance/samples.js";
export { type StoredCovarianceOptions, storedCovariance } from "./covariance/stored.js";
export {
  type ClimatologicalCovarianceOptions,
  climatologicalCovariance,
  type TrainedCovarianceOptions,
  trainedCovariance,
} from "./covariance/trained.js";
export { ensembleVariances, type VarianceOptions } from "./covariance/variances.js";
export type { DepartureScore, ObservationScore, PredictedMoments } from "./diagnostics/departures.js";
export type { DiagnosticName, DiagnosticRequest, DiagnosticResults } from "./diagnostics/diagnostics.js";
export type { Divergence } from "./diagnostics/divergence.js";
export type { EnergyGrowth, EnergyGrowthOptions } from "./diagnostics/energy-growth.js";
export type { EnsembleSpectrum } from "./diagnostics/ensemble-spectrum.js";
export type { Interval, MeanScore, Score } from "./diagnostics/scores.js";
export { ensembleOfAnalyses } from "./eda/eda.js";
export type {
  BackgroundNoiseOptions,
  EnsembleOfAnalysesOptions,
  EnsembleVariancesOptions,
  ObservationCorrelation,
} from "./eda/options.js";
export { type AnalyzeFilesResult, analyzeFiles } from "./experiment/analyze-files/analyze-files.js";
export type { AnalyzeFilesOptions } from "./experiment/analyze-files/options.js";
export { type AssimilateOptions, type AssimilateResult, assimilate } from "./experiment/assimilate.js";
export type { Cycle } from "./experiment/assimilation-run.js";
export { type BlowUpRate, type BlowUpRateOptions, blowUpRate } from "./experiment/blow-up-rate.js";
export type { Bound } from "./experiment/bounds.js";
export type { ComponentConfig } from "./experiment/config/component.js";
export { buildExperiment, type ExperimentConfig } from "./experiment/config/config.js";
export { readConfig } from "./experiment/config/config-file.js";
export { cycles } from "./experiment/cycles.js";
export type { Experiment } from "./experiment/experiment.js";
export { fileSamples } from "./experiment/file-samples.js";
export { type ForecastEnsembleOptions, forecastEnsemble } from "./experiment/forecast-ensemble.js";
export { type ForecastFileOptions, type ForecastFileResult, forecastFile } from "./experiment/forecast-file.js";
export type { InitialEnsemble } from "./experiment/initial-ensemble.js";
export { type LyapunovOptions, type LyapunovSpectrum, lyapunovSpectrum } from "./experiment/lyapunov.js";
export { type ModelClimate, type ModelClimateOptions, modelClimate } from "./experiment/model-climate.js";
export { presetConfig, presetNames } from "./experiment/presets/presets.js";
export type { Provenance } from "./experiment/run-directory/provenance.js";
export { readRun, type StoredRun } from "./experiment/run-directory/read-run.js";
export { type RunInDirectoryOptions, runInDirectory } from "./experiment/run-directory/run-in-directory.js";
export { type ExperimentResult, type RunOptions, type RunStatus, runExperiment } from "./experiment/run-experiment.js";
export { type FileObservationsOptions, fileObservations } from "./experiment/sources/file-observations.js";
export { readStates, writeStates } from "./experiment/state-files.js";
export { sweep } from "./experiment/sweep/sweep.js";
export { readSweep } from "./experiment/sweep/sweep-directory.js";
export type { SweepOptions } from "./experiment/sweep/sweep-options.js";
export type { PairedDifference, SweepCell, SweepResult } from "./experiment/sweep/sweep-result.js";
export { trainCorrection } from "./experiment/train-correction.js";
export { trainCovariance } from "./experiment/train-covariance.js";
export { tune } from "./experiment/tune/tune.js";
export { readTuning } from "./experiment/tune/tune-directory.js";
export type { TuneOptions } from "./experiment/tune/tune-options.js";
export type { TuneRange, TuneResult } from "./experiment/tune/tune-result.js";
export type { ClimatologyOptions } from "./filters/climatology.js";
export type { Filter, FilterInput, FilterSetup } from "./filters/filter.js";
export { denkf, type GainFilterOptions, stochasticEnkf } from "./filters/gain.js";
export {
  box,
  type CutoffOptions,
  type GaussianOptions,
  type GridBoxOptions,
  gaspariCohn,
  gaussian,
  gridBox,
  type Localization,
} from "./filters/localization.js";
export { type PoorMansOptions, poorMans } from "./filters/poor-mans.js";
export { type EnsrfOptions, ensrf, etkf, type LetkfOptions, letkf } from "./filters/square-root.js";
export { type TimeLaggedOptions, timeLagged } from "./filters/time-lagged.js";
export { type VlkfOptions, vlkf } from "./filters/vlkf.js";
export { readCorrection, writeCorrection } from "./io/correction-file.js";
export { readCovariance, writeCovariance } from "./io/covariance-file.js";
export { type ExternalModelOptions, externalModel } from "./io/external-model/external-model.js";
export { type ReanalysisOptions, reanalysis } from "./io/reanalysis/reanalysis.js";
export { readStations } from "./io/stations.js";
export {
  type CheckLinearizationOptions,
  checkLinearization,
  type LinearizationCheck,
} from "./linearization/check-linearization.js";
export type { BlowUp } from "./models/blow-up.js";
export { type DerivedFields, deriveFields } from "./models/derived-fields.js";
export { type AdvanceContext, type FunctionModelOptions, functionModel } from "./models/function-model.js";
export type { LayoutDimension, LayoutVariable, StateLayout } from "./models/layout.js";
export { type Lorenz63Options, lorenz63 } from "./models/lorenz/lorenz-63.js";
export { type Lorenz96Options, lorenz96 } from "./models/lorenz/lorenz-96.js";
export { type Lorenz96SlowFastOptions, lorenz96SlowFast } from "./models/lorenz/slow-fast.js";
export type {
  Climate,
  ForecastContext,
  LinearForecast,
  MembersContext,
  Model,
  ModelRun,
  ModelSetup,
  Norm,
  Spectrum,
  StateVariable,
} from "./models/model.js";
export { type MoistOptions, moist } from "./models/moist/moist.js";
export type { NormalModes, VerticalMode } from "./models/normal-modes/normal-modes.js";
export { type RandomPatternOptions, type RandomPatterns, randomPatterns } from "./models/stochastic/random-patterns.js";
export { type TwoLevelOptions, twoLevel } from "./models/two-level.js";
export { type HeatingErrorOptions, heatingErrorPatterns } from "./models/two-level-heating.js";
export { type DirectOptions, direct } from "./observations/direct.js";
export { type FixedNetworkOptions, fixedNetwork } from "./observations/fixed-network.js";
export { functionOperator, type OperatorDerivative } from "./observations/function-operator.js";
export type { GivenObservations } from "./observations/given-observations.js";
export { type HeightsOptions, heights } from "./observations/heights.js";
export type {
  ModelObserver,
  ObservationNetwork,
  ObservationOperator,
  ObservationSet,
} from "./observations/observations.js";
export {
  type ObservationBatch,
  type RecordedObservations,
  type RecordedOptions,
  recordedObservations,
} from "./observations/recorded.js";
export { type SoundingsOptions, soundings } from "./observations/soundings.js";
export { type ReportOptions, writeReport } from "./report/write-report.js";
export type { BlendOptions } from "./rescaling/blend.js";
export { type EtkfRescalingOptions, etkfRescaling } from "./rescaling/etkf-rescaling.js";
export type { InflationFactorOptions } from "./rescaling/inflation-factor.js";
export type { StaticMergeOptions } from "./rescaling/static-merge.js";
export type { BlendZone } from "./rescaling/zones.js";
export { type AndersonInflationOptions, andersonInflation } from "./treatments/adaptive/anderson.js";
export { type AdaptiveInflationOptions, adaptiveInflation } from "./treatments/adaptive/inflation.js";
export {
  type AdaptiveObservationErrorOptions,
  adaptiveObservationError,
} from "./treatments/adaptive/observation-error.js";
export { type AdditiveOptions, additive } from "./treatments/additive.js";
export { type AugmentedBiasOptions, augmentedBias } from "./treatments/bias/augmented.js";
export { type DeeDaSilvaOptions, deeDaSilva } from "./treatments/bias/dee-da-silva.js";
export { type CorrectedModelOptions, correctedModel } from "./treatments/low-dimensional/corrected-model.js";
export type { Correction } from "./treatments/low-dimensional/correction.js";
export {
  type AnalysisIncrementsOptions,
  analysisIncrements,
  type NatureRunOptions,
  natureRun,
  type ReferenceStatesOptions,
  referenceStates,
  type TrainingSource,
} from "./treatments/low-dimensional/training-sources.js";
export {
  type LowDimensionalCorrectionOptions,
  lowDimensionalCorrection,
} from "./treatments/low-dimensional/treatment.js";
export {
  type ConstantInflationOptions,
  constantInflation,
  type RelaxationOptions,
  rtpp,
  rtps,
} from "./treatments/multiplicative.js";
export { randomRotation } from "./treatments/random-rotation.js";
export {
  modelDifferences,
  type SampleOptions,
  type SampleSource,
  truncationError,
  truthDifferences,
} from "./treatments/samples.js";
export type {
  AcrossAnalysisStep,
  AfterAnalysisStep,
  AfterFilterStep,
  AnalysisStep,
  BeforeFilterStep,
  BeforeForecastStep,
  Estimates,
  SavedState,
  Treatment,
  TreatmentHooks,
  TreatmentSetup,
} from "./treatments/treatment.js";
export type { VariationalBatch, VariationalFilter, VariationalSolver } from "./variational/analysis.js";
export { fourDVar } from "./variational/four-d-var.js";
export { type HybridOptions, hybrid } from "./variational/hybrid/hybrid.js";
export { threeDVar } from "./variational/three-d-var.js";
export type { VariationalOptions } from "./variational/variational-filter.js";
export type { StageComparison } from "./verify/ledger.js";
export { type VerifyOptions, type VerifyResult, verify } from "./verify/verify.js";
