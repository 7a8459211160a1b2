import type { ExperimentConfig } from "../config.js";

export interface Preset {
  /** One line, for `ensda presets`. */
  readonly description: string;
  readonly config: ExperimentConfig;
}

export type Presets = Readonly<Record<string, Preset>>;
