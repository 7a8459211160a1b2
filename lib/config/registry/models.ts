/**
 * Models, and the networks that observe them.
 * @module ensda/models
 */

export * from "./root-models.js";
