/** What both `ensda` and `ensda/methods` export. A new method goes in methods.ts. */

export { readCovariance, writeCovariance } from "../../covariance/covariance-file.js";
export type { CovarianceEstimate, EstimateArrays, FitOptions } from "../../covariance/estimate.js";
export {
  type MatrixCovarianceOptions,
  matrixCovariance,
  type OperatorCovarianceOptions,
  operatorCovariance,
} from "../../covariance/given.js";
export { type Scaling, sampleRoot, scaledRoot } from "../../covariance/roots.js";
export { type StoredCovarianceOptions, storedCovariance } from "../../covariance/stored.js";
export { ensembleVariances, type VarianceOptions } from "../../covariance/variances.js";
export {
  box,
  type CutoffOptions,
  type GaussianOptions,
  type GridBoxOptions,
  gaspariCohn,
  gaussian,
  gridBox,
} from "../../grids/localization/localization.js";
export { ensembleOfAnalyses } from "../../methods/eda/eda.js";
export type {
  BackgroundNoiseOptions,
  EnsembleOfAnalysesOptions,
  EnsembleVariancesOptions,
  ObservationCorrelation,
} from "../../methods/eda/options.js";
export type { ClimatologyOptions, Numbers as NumberOrList } from "../../methods/filters/climatology.js";
export { denkf, type GainFilterOptions, stochasticEnkf } from "../../methods/filters/gain.js";
export { type PoorMansOptions, poorMans } from "../../methods/filters/poor-mans.js";
export { type EnsrfOptions, ensrf, etkf, type LetkfOptions, letkf } from "../../methods/filters/square-root.js";
export { type TimeLaggedOptions, timeLagged } from "../../methods/filters/time-lagged.js";
export { type CompressedRows, type Rows as MatrixRows, type VlkfOptions, vlkf } from "../../methods/filters/vlkf.js";
export type { BlendOptions } from "../../methods/rescaling/blend.js";
export { type EtkfRescalingOptions, etkfRescaling } from "../../methods/rescaling/etkf-rescaling.js";
export type { InflationFactorOptions } from "../../methods/rescaling/inflation-factor.js";
export type { StaticMergeOptions } from "../../methods/rescaling/static-merge.js";
export type { BlendZone } from "../../methods/rescaling/zones.js";
export type { VariationalBatch, VariationalFilter, VariationalSolver } from "../../methods/variational/analysis.js";
export { fourDVar } from "../../methods/variational/four-d-var.js";
export { type HybridOptions, hybrid } from "../../methods/variational/hybrid/hybrid.js";
export { threeDVar } from "../../methods/variational/three-d-var.js";
export {
  type ErrorSamples,
  ensembleRun,
  type ForecastDifferenceOptions,
  forecastDifferences,
  type TrainingRunOptions,
} from "../../methods/variational/training/error-samples.js";
export {
  type ClimatologicalCovarianceOptions,
  climatologicalCovariance,
  type TrainableCovariance,
  type TrainedCovarianceOptions,
  trainedCovariance,
} from "../../methods/variational/training/trained.js";
export type { VariationalOptions } from "../../methods/variational/variational-filter.js";
export { type AndersonInflationOptions, andersonInflation } from "../../treatments/adaptive/anderson.js";
export { type AdaptiveInflationOptions, adaptiveInflation } from "../../treatments/adaptive/inflation.js";
export {
  type AdaptiveObservationErrorOptions,
  adaptiveObservationError,
} from "../../treatments/adaptive/observation-error.js";
export { type AdditiveOptions, additive } from "../../treatments/additive.js";
export { type AugmentedBiasOptions, augmentedBias } from "../../treatments/bias/augmented.js";
export { type DeeDaSilvaOptions, deeDaSilva } from "../../treatments/bias/dee-da-silva.js";
export { type CovarianceSampleOptions, covarianceSamples } from "../../treatments/covariance-samples.js";
export { fileSamples } from "../../treatments/file-samples.js";
export { type CorrectedModelOptions, correctedModel } from "../../treatments/low-dimensional/corrected-model.js";
export type { Correction } from "../../treatments/low-dimensional/correction.js";
export { readCorrection, writeCorrection } from "../../treatments/low-dimensional/correction-file.js";
export {
  type AnalysisIncrementsOptions,
  analysisIncrements,
  type NatureRunOptions,
  natureRun,
  type ReferenceStatesOptions,
  referenceStates,
  type TrainingSetup,
  type TrainingSource,
} from "../../treatments/low-dimensional/training-sources.js";
export {
  type LowDimensionalCorrectionOptions,
  lowDimensionalCorrection,
} from "../../treatments/low-dimensional/treatment.js";
export {
  type ConstantInflationOptions,
  constantInflation,
  type RelaxationOptions,
  rtpp,
  rtps,
} from "../../treatments/multiplicative.js";
export { randomRotation } from "../../treatments/random-rotation.js";
export {
  modelDifferences,
  type SampleOptions,
  type SampleSource,
  truncationError,
  truthDifferences,
} from "../../treatments/samples.js";
