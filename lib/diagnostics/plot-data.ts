import type { Spectrum } from "../core/components/model.js";
import type { VariableLevel } from "./profiles.js";
import type { RankFrequencies } from "./rank-histogram.js";

export const PLOT_DATA_VERSION = 1;

/** Where a field's values lie. On a grid they go row after row, longitude fastest. */
export type PlotDomain =
  | { readonly kind: "grid"; readonly latitudes: readonly number[]; readonly longitudes: readonly number[] }
  | {
      readonly kind: "line";
      /** What the positions are, with their unit. */
      readonly label: string;
      readonly positions: readonly number[];
      /** The positions that are observed, where the network observes state elements. */
      readonly observed?: readonly number[];
    };

/** Time means at each point. Without a truth there is only the spread. */
export interface FieldStatistics {
  /** The root of the mean variance. */
  readonly spread: readonly number[];
  /** The root-mean-square error of the ensemble mean. */
  readonly error?: readonly number[];
  /** The mean of the ensemble mean minus the truth. */
  readonly bias?: readonly number[];
}

/** One variable at one level. */
export interface PlotPlace {
  /** Such as "u, 250 hPa". */
  readonly name: string;
  readonly units: string;
  /** For a map of one level of a variable. */
  readonly level?: VariableLevel;
  readonly domain: PlotDomain;
}

export interface PlotField extends PlotPlace {
  /** A stage is absent until it has been sampled. */
  readonly background?: FieldStatistics;
  readonly analysis?: FieldStatistics;
  /** Time means of the treatments' `fields()`, such as `inflation`. */
  readonly estimates: Readonly<Record<string, readonly number[]>>;
}

/** For the axes of a figure. */
export type SpectrumLabels = Pick<Spectrum, "quantity" | "units" | "wavenumber">;

/** Time-mean power at wavenumbers 0, 1, 2 and so on. */
export interface StageSpectra {
  readonly spread: readonly number[];
  readonly error?: readonly number[];
}

export interface PlotSpectra extends SpectrumLabels {
  readonly samples: number;
  /** Of the truth; without one, of the analysis mean. */
  readonly state: readonly number[];
  readonly background: StageSpectra;
  readonly analysis: StageSpectra;
}

/** What a run's report draws besides its time series. It is plain JSON, and its size does not grow with the run. */
export interface PlotData {
  readonly version: typeof PLOT_DATA_VERSION;
  readonly model: string;
  readonly hasTruth: boolean;
  /** How many scored cycles the fields were averaged over. */
  readonly samples: number;
  readonly fields: readonly PlotField[];
  /** Distinct positions of observations on the sphere, in degrees. */
  readonly stations: readonly (readonly [latitude: number, longitude: number])[];
  /** Of the truth among the background's members, by variable; without one, of the observations, by type. */
  readonly rankHistograms: Readonly<Record<string, RankFrequencies>>;
  /** Absent if the model has no `spectrum`. */
  readonly spectra?: PlotSpectra;
}
