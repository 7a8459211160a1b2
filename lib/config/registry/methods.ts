/**
 * Analyses, treatments, covariances and localizations.
 * @module ensda/methods
 */

export * from "./root-methods.js";
