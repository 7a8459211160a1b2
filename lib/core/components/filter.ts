/**
 * Methods and treatments as experiments hold them: `defineMethod` and `defineTreatment` make these, and users may write
 * them directly. A set-up can rehearse an experiment, so it and they refer to each other.
 */

import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { Localization, StateLocations } from "../locations.js";
import type { Savable } from "../saving/savable.js";
import type { Share } from "../shared-work.js";
import type { Estimating, ForecastCorrection, JointEstimation, Recording, Reporting } from "./abilities.js";
import type { MethodInput } from "./method-input.js";
import type { Model } from "./model.js";
import type {
  AcrossAnalysisStep,
  AfterFilterStep,
  AnalysisStep,
  BeforeForecastStep,
  Stage,
} from "./treatment-steps.js";

/** What a treatment may use to prepare itself. A single analysis has no models and no interval. */
export interface TreatmentSetup extends Context {
  readonly members: number;
  readonly size: number;
  /** @internal In a run over several ranks: the model's elements that this one holds, `size` of them. */
  readonly heldElements?: Int32Array;
  /** @internal In such a run: every rank's values. All ranks must call it together. */
  readonly gatherFromRanks?: (values: Float64Array) => Promise<Float64Array[]>;
  readonly locations?: StateLocations;
  /** The filter's, if it has one. */
  readonly localization?: Localization;
  readonly model?: Model;
  /** The model of the nature run, for training on runs of its own. The scored truth is never shown. */
  readonly truthModel?: Model;
  /** The time between analyses, where it is regular. */
  readonly intervalHours?: number;
  /** For costly preparation, which the runs of a sweep then do only once. */
  readonly shared: Share;
  /** Runs the experiment's model, network and filter apart from the scored period, and yields each analysis. */
  readonly rehearse?: (rehearsal: Rehearsal) => AsyncIterable<Ensemble>;
}

/** An assimilation to train on. The analyses of its spin-up are not shown. */
export interface Rehearsal {
  readonly seed: number;
  readonly spinup: number;
  readonly cycles: number;
  /** In place of the experiment's. */
  readonly filter?: Filter;
  readonly members?: number;
  /** Which ensemble of each cycle is yielded. The analysis by default. */
  readonly shows?: Stage;
  /** Shortens a twin experiment's spin-up: the members start at the truth, with this fraction of their perturbations. */
  readonly nearTruth?: number;
  /** Its treatments, given the experiment's. Leave out the one that asks. */
  treatments(ofExperiment: readonly Treatment[]): Treatment[];
}

/** What a filter may use to prepare itself. A single analysis has no models and no network. */
export interface FilterSetup extends TreatmentSetup {
  /** The state element that each observation measures, where the network observes elements directly. */
  readonly observedElements?: Int32Array;
  /** Every type that the run will observe, once each. */
  readonly observationTypes?: readonly string[];
}

export interface FilterInput extends MethodInput {
  /** Set when `ensemble` is not the state but values at the observations, as in the second call of a 4D analysis. */
  readonly isAtObservations?: boolean;
}

/** A definition and an instance in one. The flags are a `Method`'s `needs`. */
export interface Filter extends Partial<Savable>, Estimating, Recording {
  readonly name: string;
  readonly localization?: Localization;
  readonly weightStride?: number;
  /** Without it or `start`, a filter is called again on values at the observations in a 4D analysis. */
  readonly readsState?: boolean;
  readonly kalmanPart?: Filter;
  readonly readsWindow?: boolean;
  readonly hasControl?: boolean;
  readonly analyzesMembersAlone?: boolean;
  /** Prepares for one run, and returns the filter that the run will use. */
  start?(setup: FilterSetup): Filter | Promise<Filter>;
  analyze(input: FilterInput, context: Context): void | Promise<void>;
}

export interface AfterAnalysisStep extends AcrossAnalysisStep {
  /** What the filter was given. Read it only. */
  readonly background: Ensemble;
}

export type AnalysisAction = () => void | Promise<void>;

/** A `TreatmentInstance` whose `aroundFilter` is four hooks. */
export interface TreatmentHooks extends Partial<Savable>, Reporting, ForecastCorrection, JointEstimation {
  beforeForecast?(step: BeforeForecastStep): void | Promise<void>;
  beforeAnalysis?(step: AnalysisStep): void | Promise<void>;
  /** Reads the background, and returns what, if anything, to do once `step.ensemble` has become the analysis. */
  acrossAnalysis?(step: AcrossAnalysisStep): AnalysisAction | undefined | Promise<AnalysisAction | undefined>;
  afterFilter?(step: AfterFilterStep): void | Promise<void>;
  afterAnalysis?(step: AfterAnalysisStep): void | Promise<void>;
  finishAnalysis?(step: AnalysisStep): void | Promise<void>;
}

export interface Treatment {
  readonly name: string;
  readonly memberOrder?: "mixes" | "pairs";
  readonly acceptsOneMember?: boolean;
  start(setup: TreatmentSetup): TreatmentHooks | Promise<TreatmentHooks>;
}
