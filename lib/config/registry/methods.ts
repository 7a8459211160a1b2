/**
 * Analyses, treatments, covariances and localizations.
 * @module ensda/methods
 */

export type {
  Form as CovarianceForm,
  Ring,
  StateDescription,
  Structure as CovarianceStructure,
} from "../../covariance/structure.js";
export type { Region } from "../../treatments/adaptive/regions.js";
export type { SmoothingOptions } from "../../treatments/adaptive/smoother.js";
export type { VariablesByType } from "../../treatments/adaptive/variable-groups.js";
export type { ErrorSamples as ForecastErrorSamples } from "../../treatments/low-dimensional/fit.js";
export type { TrainingOptions } from "../../treatments/low-dimensional/train.js";
export * from "./root-methods.js";
