/** What both `ensda` and `ensda/models` export. A new model or network goes in models.ts. */

export type { Advance, AdvanceContext, Advanced as AdvancedState } from "../../models/advance.js";
export { deriveFields } from "../../models/derived-fields.js";
export { type ExternalModelOptions, externalModel } from "../../models/external/external-model.js";
export {
  type FunctionModelOptions,
  functionModel,
  type Stated as StatedMembers,
  type Writable as WritableMembers,
} from "../../models/function-model.js";
export { type Lorenz63Options, lorenz63 } from "../../models/lorenz/lorenz-63.js";
export { type Lorenz96Options, lorenz96 } from "../../models/lorenz/lorenz-96.js";
export { type Lorenz96SlowFastOptions, lorenz96SlowFast } from "../../models/lorenz/slow-fast.js";
export { type MoistOptions, moist } from "../../models/moist/moist.js";
export { type SoundingsOptions, type SoundingType, soundings } from "../../models/moist/soundings.js";
export { type ReanalysisOptions, reanalysis } from "../../models/reanalysis/reanalysis.js";
export { readStates, writeStates } from "../../models/state-files.js";
export {
  type RandomPatternOptions,
  type RandomPatterns,
  randomPatterns,
} from "../../models/stochastic/random-patterns.js";
export { type HeatingErrorOptions, heatingErrorPatterns } from "../../models/two-level/heating.js";
export { type HeightsOptions, heights } from "../../models/two-level/heights.js";
export { type TwoLevelOptions, twoLevel } from "../../models/two-level/two-level.js";
export { type DirectOptions, direct } from "../../observations/direct.js";
export { type FileObservationsOptions, fileObservations } from "../../observations/file-observations.js";
export { type FixedNetworkOptions, fixedNetwork } from "../../observations/fixed-network.js";
export { functionOperator, type OperatorDerivative } from "../../observations/function-operator.js";
export type { GivenObservations } from "../../observations/given-observations.js";
export {
  type ObservationBatch,
  type RecordedObservations,
  type RecordedOptions,
  recordedObservations,
} from "../../observations/recorded.js";
