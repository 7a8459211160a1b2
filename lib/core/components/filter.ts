import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { AnalysisProblem } from "../kernels/filters.js";
import type { Localization, Locations, StateLocations } from "../locations.js";
import type { SavedState } from "../saving/savable.js";
import { unshared } from "../shared-work.js";
import type { CountedOperator, ObservationOperator } from "./observations.js";
import type { Estimates, TreatmentSetup } from "./treatment.js";

/** The forecast that led to a background. The observations are those of its legs, in order. */
export interface AnalysisWindow {
  readonly legs: readonly {
    readonly startHours: number;
    readonly hours: number;
    /** What was observed at the end of the leg. */
    readonly observed: readonly CountedOperator[];
  }[];
  /** The states that the members started from. */
  readonly starts: Ensemble;
  readonly controlStart?: Ensemble;
}

/** All that a filter is told: arrays and positions, never a model or what an observation measures. */
export interface FilterInput extends AnalysisProblem {
  readonly stateLocations?: StateLocations;
  readonly observationLocations?: Locations;
  /** Set when `ensemble` is not the state but values at the observations, as in the second call of a 4D analysis. */
  readonly isAtObservations?: boolean;
  /** A label for each observation, by which a filter may group them. */
  readonly observationTypes?: readonly string[];
  /** Only for a filter that `readsState`, in a 4D analysis: a value for each observation, to update as the state is. */
  readonly companion?: Ensemble;
  /** Predicts the observations from states at the analysis time. Absent where only predictions were given. */
  readonly operator?: ObservationOperator;
  /** Only for a filter that `readsWindow`. */
  readonly window?: AnalysisWindow;
  /** Only for a filter that `hasControl`: one state, to be turned from its background into its analysis. */
  readonly control?: Ensemble;
  /** With it, in a 4D analysis: the control's predictions, each from its own time, less what `operator` gives. */
  readonly controlOffsets?: Ensemble;
  /** Only for a filter with a `kalmanPart`: ensembles shaped as the state, to update as it is. */
  readonly carried?: readonly Ensemble[];
}

/** What a filter may use to prepare itself. A single analysis has no models and no network. */
export interface FilterSetup extends TreatmentSetup {
  /** The state element that each observation measures, where the network observes elements directly. */
  readonly observedElements?: Int32Array;
  /** Every type that the run will observe, once each. */
  readonly observationTypes?: readonly string[];
}

export interface Filter {
  readonly name: string;
  /** Tells a caller that builds the locations whether they need a vertical coordinate. */
  readonly localization?: Localization;
  /** Set by an LETKF that interpolates its weights, and so must be given whole grids. */
  readonly weightStride?: number;
  /**
   * Whether the update depends on the state itself, and not only on the predictions. Such a filter is called exactly
   * once an analysis, even with no observations. Any other is called again on values at the observations in a 4D one.
   */
  readonly readsState?: boolean;
  /**
   * For a filter that `readsState`: its update by the observations alone. Bias estimators need it, and a filter that has
   * it must update `input.carried` too.
   */
  readonly kalmanPart?: Filter;
  /** Whether it needs `input.window`, as 4D-Var does. It implies `readsState`. */
  readonly readsWindow?: boolean;
  /** Whether the run keeps an unperturbed control beside the members. It implies `readsState`. */
  readonly hasControl?: boolean;
  /** Whether it needs no ensemble, so that a run may have one member. */
  readonly analyzesMembersAlone?: boolean;
  /** On the filter that `start` returns: what it has learnt, as a treatment's `estimates`. */
  estimates?(): Estimates;
  /** Likewise: named arrays that describe the last analysis, for diagnostics. */
  records?(): Readonly<Record<string, Float64Array>>;
  /** Likewise: H K of the last analysis times each member of `departures`, where K does not come from the ensemble. */
  influence?(departures: Ensemble, context: Context): Promise<Ensemble>;
  /** Prepares for one run, and returns the filter that the run will use. */
  start?(setup: FilterSetup): Filter | Promise<Filter>;
  /** For checkpoints, on the filter that `start` returns: whatever it has learnt in the run. */
  save?(): SavedState;
  restore?(state: SavedState): void;
  /** Turns `input.ensemble` from the background into the analysis, in place. */
  analyze(input: FilterInput, context: Context): void | Promise<void>;
}

export const isCalledOnce = ({ readsState, readsWindow, hasControl }: Filter): boolean =>
  Boolean(readsState || readsWindow || hasControl);

/** Gives the state and whatever goes with it the same update. Streams are keyed, so two calls draw the same numbers. */
export async function applyFilter(filter: Filter, input: FilterInput, context: Context): Promise<void> {
  if (isCalledOnce(filter)) return filter.analyze(input, context);
  if (input.values.length === 0) return;
  const { companion, carried = [], ...alone } = input;
  await filter.analyze(alone, context);
  for (const ensemble of carried) await filter.analyze({ ...alone, ensemble }, context);
  if (!companion) return;
  const stateLocations = input.observationLocations;
  await filter.analyze({ ...alone, ensemble: companion, stateLocations, isAtObservations: true }, context);
}

/** A filter that must be prepared. Called outside a run, it prepares itself each time from the input alone. */
export function preparedFilter(name: string, prepare: (setup: FilterSetup) => Promise<Filter["analyze"]>): Filter {
  return {
    name,
    readsState: true,
    start: async (setup) => ({ name, readsState: true, analyze: await prepare(setup) }),
    async analyze(input, context) {
      const { members, size } = input.ensemble;
      const analyze = await prepare({ ...context, members, size, locations: input.stateLocations, shared: unshared });
      await analyze(input, context);
    },
  };
}
