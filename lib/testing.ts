/**
 * Checks that a component keeps its contract.
 * @module ensda/testing
 */

export { checkLinearization } from "./tools/conformance/check-linearization.js";
