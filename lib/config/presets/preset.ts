import type { ExperimentConfig } from "../config.js";

/** By name. A description is one line, for `ensda presets`. */
export type Presets = Readonly<Record<string, { readonly description: string; readonly config: ExperimentConfig }>>;
