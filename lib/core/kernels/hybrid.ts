import type { Ensemble } from "../ensemble.js";

/**
 * The ensemble part of a hybrid increment. A member of `fields` holds one field of weights for each perturbation, and
 * element i of a state lies at point i % (a field's length).
 */
export interface HybridKernels {
  /** Adds Σₖ perturbationₖ ∘ fieldₖ to each increment. */
  modulate(perturbations: Ensemble, fields: Ensemble, increments: Ensemble, signal?: AbortSignal): Promise<void>;
  /** The transpose, which fills `fields`. */
  demodulate(perturbations: Ensemble, sensitivities: Ensemble, fields: Ensemble, signal?: AbortSignal): Promise<void>;
}
