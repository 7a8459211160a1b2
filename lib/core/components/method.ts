import type { Localization } from "../locations.js";
import type { Savable } from "../saving/savable.js";
import type { Estimating, KalmanGain, Recording } from "./abilities.js";
import type { FilterSetup } from "./filter.js";
import type { Analyze } from "./method-input.js";
import type { Needs } from "./setup.js";

/** A way to analyse. State belongs in the instance, so that one definition serves many runs. */
export interface Method {
  readonly name: string;
  readonly needs?: Needs;
  /** Tells a caller that builds the locations whether they need a vertical coordinate. */
  readonly localization?: Localization;
  /** Set by an LETKF that interpolates its weights, and so must be given whole grids. */
  readonly weightStride?: number;
  start(setup: FilterSetup): MethodInstance | Promise<MethodInstance>;
}

/** A method within one run. What it saves goes into checkpoints. */
export interface MethodInstance extends Partial<Savable>, Estimating, Recording, KalmanGain {
  /** Called once an analysis, even with no observations. */
  readonly analyze: Analyze;
  /** @internal It updates `companion` and `carried` where they are, which spares a copy of the state. */
  readonly takesCompanions?: boolean;
  /** @internal A `Filter` may tell more of them once it has started. */
  readonly needs?: Needs;
}
