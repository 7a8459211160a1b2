/** Every entry point in one module, so that in CommonJS, which has no shared chunks, they have one copy of each class. */

export * as methods from "./config/registry/methods.js";
export * as models from "./config/registry/models.js";
export * as extend from "./extend.js";
export * as index from "./index.js";
export * as testing from "./testing.js";
