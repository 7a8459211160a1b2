export { type BackendOptions, createBackend } from "./backend/create.js";
export type { ComponentConfig } from "./config/component.js";
export { buildExperiment, type ExperimentConfig } from "./config/config.js";
export { readConfig } from "./config/config-file.js";
export { presetConfig, presetNames } from "./config/presets/presets.js";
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
export { readCovariance, writeCovariance } from "./covariance/covariance-file.js";
export type { CovarianceEstimate } from "./covariance/estimate.js";
export {
  type MatrixCovarianceOptions,
  matrixCovariance,
  type OperatorCovarianceOptions,
  operatorCovariance,
} from "./covariance/given.js";
export { type Scaling, sampleRoot, scaledRoot } from "./covariance/roots.js";
export { type StoredCovarianceOptions, storedCovariance } from "./covariance/stored.js";
export { ensembleVariances, type VarianceOptions } from "./covariance/variances.js";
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
  box,
  type CutoffOptions,
  type GaussianOptions,
  type GridBoxOptions,
  gaspariCohn,
  gaussian,
  gridBox,
} from "./grids/localization/localization.js";
export {
  type CartesianLocationOptions,
  cartesianLocations,
  type SphereLocationOptions,
  sphereLocations,
} from "./grids/make-locations.js";
export { readStations } from "./io/stations.js";
export { ensembleOfAnalyses } from "./methods/eda/eda.js";
export type {
  BackgroundNoiseOptions,
  EnsembleOfAnalysesOptions,
  EnsembleVariancesOptions,
  ObservationCorrelation,
} from "./methods/eda/options.js";
export type { ClimatologyOptions } from "./methods/filters/climatology.js";
export { denkf, type GainFilterOptions, stochasticEnkf } from "./methods/filters/gain.js";
export { type PoorMansOptions, poorMans } from "./methods/filters/poor-mans.js";
export { type EnsrfOptions, ensrf, etkf, type LetkfOptions, letkf } from "./methods/filters/square-root.js";
export { type TimeLaggedOptions, timeLagged } from "./methods/filters/time-lagged.js";
export { type VlkfOptions, vlkf } from "./methods/filters/vlkf.js";
export type { BlendOptions } from "./methods/rescaling/blend.js";
export { type EtkfRescalingOptions, etkfRescaling } from "./methods/rescaling/etkf-rescaling.js";
export type { InflationFactorOptions } from "./methods/rescaling/inflation-factor.js";
export type { StaticMergeOptions } from "./methods/rescaling/static-merge.js";
export type { BlendZone } from "./methods/rescaling/zones.js";
export type { VariationalBatch, VariationalFilter, VariationalSolver } from "./methods/variational/analysis.js";
export { fourDVar } from "./methods/variational/four-d-var.js";
export { type HybridOptions, hybrid } from "./methods/variational/hybrid/hybrid.js";
export { threeDVar } from "./methods/variational/three-d-var.js";
export {
  type ErrorSamples,
  ensembleRun,
  type ForecastDifferenceOptions,
  forecastDifferences,
  type TrainingRunOptions,
} from "./methods/variational/training/error-samples.js";
export {
  type ClimatologicalCovarianceOptions,
  climatologicalCovariance,
  type TrainedCovarianceOptions,
  trainedCovariance,
} from "./methods/variational/training/trained.js";
export type { VariationalOptions } from "./methods/variational/variational-filter.js";
export type { AdvanceContext } from "./models/advance.js";
export { deriveFields } from "./models/derived-fields.js";
export { type ExternalModelOptions, externalModel } from "./models/external/external-model.js";
export { type FunctionModelOptions, functionModel } from "./models/function-model.js";
export { type Lorenz63Options, lorenz63 } from "./models/lorenz/lorenz-63.js";
export { type Lorenz96Options, lorenz96 } from "./models/lorenz/lorenz-96.js";
export { type Lorenz96SlowFastOptions, lorenz96SlowFast } from "./models/lorenz/slow-fast.js";
export { type MoistOptions, moist } from "./models/moist/moist.js";
export { type SoundingsOptions, soundings } from "./models/moist/soundings.js";
export { type ReanalysisOptions, reanalysis } from "./models/reanalysis/reanalysis.js";
export { readStates, writeStates } from "./models/state-files.js";
export { type RandomPatternOptions, type RandomPatterns, randomPatterns } from "./models/stochastic/random-patterns.js";
export { type HeatingErrorOptions, heatingErrorPatterns } from "./models/two-level/heating.js";
export { type HeightsOptions, heights } from "./models/two-level/heights.js";
export { type TwoLevelOptions, twoLevel } from "./models/two-level/two-level.js";
export { type DirectOptions, direct } from "./observations/direct.js";
export { type FileObservationsOptions, fileObservations } from "./observations/file-observations.js";
export { type FixedNetworkOptions, fixedNetwork } from "./observations/fixed-network.js";
export { functionOperator, type OperatorDerivative } from "./observations/function-operator.js";
export type { GivenObservations } from "./observations/given-observations.js";
export {
  type ObservationBatch,
  type RecordedObservations,
  type RecordedOptions,
  recordedObservations,
} from "./observations/recorded.js";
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
export { trainCorrection } from "./studies/train/correction.js";
export { trainCovariance } from "./studies/train/covariance.js";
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
export { type AndersonInflationOptions, andersonInflation } from "./treatments/adaptive/anderson.js";
export { type AdaptiveInflationOptions, adaptiveInflation } from "./treatments/adaptive/inflation.js";
export {
  type AdaptiveObservationErrorOptions,
  adaptiveObservationError,
} from "./treatments/adaptive/observation-error.js";
export { type AdditiveOptions, additive } from "./treatments/additive.js";
export { type AugmentedBiasOptions, augmentedBias } from "./treatments/bias/augmented.js";
export { type DeeDaSilvaOptions, deeDaSilva } from "./treatments/bias/dee-da-silva.js";
export { type CovarianceSampleOptions, covarianceSamples } from "./treatments/covariance-samples.js";
export { fileSamples } from "./treatments/file-samples.js";
export { type CorrectedModelOptions, correctedModel } from "./treatments/low-dimensional/corrected-model.js";
export type { Correction } from "./treatments/low-dimensional/correction.js";
export { readCorrection, writeCorrection } from "./treatments/low-dimensional/correction-file.js";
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
