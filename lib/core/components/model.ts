import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { SphericalFields } from "../kernels/covariance.js";
import type { SparseMatrix } from "../kernels/ensembles.js";
import type { StateLocations } from "../locations.js";
import type { RandomStream } from "../random.js";
import type { SavedState } from "../saving/savable.js";
import type { Field } from "../state/fields.js";
import type { StateLayout } from "../state/layout.js";
import type { Archive } from "./archive.js";
import type { NormalModes } from "./normal-modes.js";

/** For work on members that may be only a batch of the ensemble, as they are under MPI. */
export interface MembersContext extends Context {
  /** Only for a batch: the number in the whole ensemble of its member 0. `random` adds it by itself. */
  readonly firstMember?: number;
}

export interface ForecastContext extends MembersContext {
  /** The time at which the members are valid, counted from the start of cycling. */
  readonly startHours: number;
  readonly hours: number;
}

/** The size of a state x is √(Σ weights[i] x[i]²). */
export interface Norm {
  readonly weights: Float64Array;
  readonly units: string;
  /** How errors and spreads are averaged over time. "root-of-mean-square" by default. */
  readonly timeMean?: "root-of-mean-square" | "mean";
}

/** A run of state elements that make up one physical field. */
export interface StateVariable {
  readonly name: string;
  readonly units: string;
  readonly offset: number;
  readonly size: number;
}

/** How a free run reaches and samples the model's climate. */
export interface Climate {
  /** A state that a free run can start from. */
  start(random: RandomStream): Float64Array;
  /** How long the run takes to forget that state. */
  readonly spinupHours: number;
  /** How far apart two of its states must be to count as independent. */
  readonly spacingHours: number;
  /** For a model that can fall into another climate. A run warns of a truth that is in it, with "the truth is …". */
  readonly other?: { holds(state: Float64Array): boolean; readonly description: string };
}

/** How a quadratic measure of a state, such as its energy, is shared among wavenumbers 0, 1, 2 and so on. */
export interface Spectrum {
  /** For the axes of a figure, such as "kinetic energy", "m²/s²" and "total wavenumber". */
  readonly quantity: string;
  readonly units: string;
  readonly wavenumber: string;
  /** How many wavenumbers there are. */
  readonly length: number;
  /** The power at each, summed over the states. They may be differences of states, and are only to be read. */
  power(states: Ensemble, context: Context): Float64Array | Promise<Float64Array>;
}

export interface ModelSetup extends MembersContext {
  /** How many states the run advances: 1 for a truth or a free run. */
  readonly members: number;
}

/** A model with what it remembers of one set of members, such as a random pattern for each. */
export interface ModelRun {
  /** Is given the same members each time, in the same order, and never two calls at once. */
  forecast(ensemble: Ensemble, context: ForecastContext): void | Promise<void>;
  /** All that it remembers, for a checkpoint. `restore` is called on a run that has just been started. */
  save?(): SavedState;
  restore?(state: SavedState): void;
  /** Frees what `start` took, such as a process. It is called once, last of all, however the run ends. */
  stop?(): void | Promise<void>;
}

/**
 * A forecast's derivative about its trajectories. Both calls work in place, on member k about trajectory k; a single
 * trajectory serves any number of members. The adjoint is the plain transpose: no norm enters it.
 */
export interface LinearForecast {
  /** Takes perturbations from the start of the forecast to its end. */
  tangent(perturbations: Ensemble, context: Context): void | Promise<void>;
  /** Takes sensitivities from its end to its start. */
  adjoint(sensitivities: Ensemble, context: Context): void | Promise<void>;
}

/** A state's description, and the views of it that `describeState` derives. One that a model states itself wins. */
export interface DescribedState {
  /** Elements in one state. */
  readonly size: number;
  /** Read it with `fieldsOf`, which also serves a model that states only the views. */
  readonly stateFields?: readonly Field[];
  /** Needed for localization. */
  readonly locations?: StateLocations;
  /** The root mean square by default. */
  readonly norm?: Norm;
  readonly variables?: readonly StateVariable[];
  /** How a state is stored in NetCDF files. By default, as `state(member, element)`. */
  readonly layout?: StateLayout;
  /** For a state of winds and scalars on a Gaussian grid. It lets a static covariance be spectral. */
  readonly sphericalFields?: SphericalFields;
}

/** What advances states. It remembers nothing itself: an instance from `start` does. */
export interface ModelDefinition {
  readonly name: string;
  /** Advances every member by `context.hours`, in place. */
  forecast(ensemble: Ensemble, context: ForecastContext): void | Promise<void>;
  /**
   * For a model that remembers more than the states. It is called once for each ensemble, truth and free run, which then
   * use what it returns in place of `forecast`. A model that wraps another must wrap this too.
   */
  start?(setup: ModelSetup): ModelRun | Promise<ModelRun>;
  /** The time step, if forecasts must be whole steps long. It lets other times be refused before a run starts. */
  readonly stepHours?: number;
  /** Whether the time of day matters. If so, a forecast from a dated file starts at the date's hour. */
  readonly hasDailyCycle?: boolean;
  /** Whether calls may overlap. If so, the nature run is made alongside the assimilation. */
  readonly concurrent?: boolean;
  /** Whether no member affects another, or takes another's random numbers. If so, MPI may run them in batches. */
  readonly independentMembers?: boolean;
}

/** What a control member and variational methods ask of a model. */
export interface ModelDerivatives {
  /** For 4D-Var: advances the states in place as `forecast` does with no random forcing, and keeps their trajectories. */
  linearize?(states: Ensemble, context: ForecastContext): LinearForecast | Promise<LinearForecast>;
  /** For a model with random forcing: the same model without it, which a control member runs. */
  readonly deterministic?: Model;
}

/** Which states a model can hold, and where to get some. */
export interface ModelRange {
  /** Needed to make a nature run or to draw the initial ensemble. */
  readonly climate?: Climate;
  /** @internal Of a truth that is read from files, in place of a `climate`. */
  readonly archive?: Archive;
  /** A run has blown up when an element's magnitude passes this. 1e100 by default. */
  readonly magnitudeLimit?: number;
  /** Brings analysed members back to states that the model can hold, in place. */
  constrain?(ensemble: Ensemble, context: MembersContext): void | Promise<void>;
  /** Fills `target` with another model's states, expressed as this model's. By default they are copied. */
  convertFrom?(other: Model, source: Ensemble, target: Ensemble, context: Context): void | Promise<void>;
}

/** What a model can tell of a state, for scores and reports. */
export interface ModelMeasures {
  /** Fields that follow from a state, such as heights on pressure levels, for scores and output. */
  readonly derived?: DerivedFields;
  /** Named numbers that describe one state, such as its imbalance. */
  readonly measures?: Readonly<Record<string, (state: Float64Array) => number>>;
  /** For the spectra in a report. */
  readonly spectrum?: Spectrum;
  /** For splitting a spread into balanced and inertia-gravity modes. */
  readonly normalModes?: NormalModes;
  /** Named linear operators on a state, such as a balance relation. */
  readonly operators?: Readonly<Record<string, SparseMatrix>>;
}

/** A forecast model. Only `name`, `size` and `forecast` are required. */
export interface Model extends ModelDefinition, DescribedState, ModelDerivatives, ModelRange, ModelMeasures {}

export function variablesOf({ variables, size }: DescribedState): readonly StateVariable[] {
  return variables ?? [{ name: "state", units: "", offset: 0, size }];
}

export function normOf(model: Model): Norm {
  return model.norm ?? { weights: new Float64Array(model.size).fill(1 / model.size), units: "" };
}

/** Fields that follow from a state, such as heights on pressure levels. They are scored and written, never analysed. */
export interface DerivedFields {
  /** Of the fields of one state. */
  readonly layout: StateLayout;
  /** The runs of their values that are scored, under names that no variable of the state has. */
  readonly variables: readonly StateVariable[];
  /** Each value's weight within its variable, such as its area. Equal by default. */
  readonly weights?: Float64Array;
  /** Fills each member of `fields` from that member of `states`, which is only to be read. */
  compute(states: Ensemble, fields: Ensemble, context: Context): void | Promise<void>;
}
