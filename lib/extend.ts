/**
 * What an author of components needs.
 * @module ensda/extend
 */

export type { Diagnostic } from "./core/components/diagnostic.js";
export type { Filter } from "./core/components/filter.js";
export type { Method, MethodInstance } from "./core/components/method.js";
export type { MethodInput, Propagator } from "./core/components/method-input.js";
export type { DescribedState, Model } from "./core/components/model.js";
export type { ObservationNetwork } from "./core/components/observations.js";
export type { Needs } from "./core/components/setup.js";
export { type StartedModel, startModel } from "./core/components/start-model.js";
export type { FollowUp, Treatment, TreatmentDefinition, TreatmentInstance } from "./core/components/treatment.js";
export { EnsdaError } from "./core/errors.js";
export type { ProductForm } from "./core/kernels/matrices.js";
export { type LinearAlgebra, linearAlgebra, type MatrixOrVector, type SameKind } from "./core/linear-algebra.js";
export { type Matrix, type MatrixLike, matrix, transposed } from "./core/matrix.js";
export { meanOf } from "./core/moments.js";
export type { Field } from "./core/state/fields.js";
export { describeState, type FieldOptions } from "./grids/describe-state.js";
export { fieldsOf } from "./grids/model-fields.js";
export { defineMethod, methodOf } from "./methods/define-method.js";
export { type LocalWeights, localWeights } from "./methods/local-weights.js";
export { startMethod } from "./methods/start-method.js";
export { defineTreatment } from "./treatments/define-treatment.js";
