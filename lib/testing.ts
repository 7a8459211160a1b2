/**
 * Checks that a component keeps its contract.
 * @module ensda/testing
 */

export {
  checkDiagnostic,
  checkMethod,
  checkTreatment,
  type TrialExperiment,
} from "./tools/conformance/check-cycled.js";
export { checkLinearization } from "./tools/conformance/check-linearization.js";
export { checkCovariance, checkObservations } from "./tools/conformance/check-maps.js";
export { checkModel, type TrialStates } from "./tools/conformance/check-model.js";
export type { Conformance, Finding } from "./tools/conformance/findings.js";
