import {
  type AnalysisView,
  type BackgroundView,
  type DiagnosticRun,
  type DiagnosticSetup,
  mapValues,
  type StageView,
} from "../core/components/diagnostic.js";
import { sharedEnsemble } from "../core/ensemble.js";
import { fillMoments } from "../core/moments.js";
import { ByName, type Savable, SavedInParts, Sums, savable } from "../core/saving/savable.js";
import { ArrayMean } from "./array-mean.js";
import { type FieldStatistics, PLOT_DATA_VERSION, type PlotData, type PlotField } from "./plot-data.js";
import { type PlotSlice, plotSlices, rounded } from "./plot-slices.js";
import { type RankHistograms, rankHistogram } from "./rank-histogram.js";
import { SpectrumHistory } from "./spectrum-history.js";
import { StationSet } from "./station-set.js";

/**
 * Cycles between samples. They are odd, so that samples fall at every time of day, and `spectra` is a multiple of
 * `fields`. A small model's cycle is so quick that the calls themselves count, and its runs are long.
 */
const LARGE_MODEL_STRIDES = { fields: 3, ranks: 9, spectra: 21 };
const SMALL_MODEL_STRIDES = { fields: 7, ranks: 7, spectra: 49 };
const LARGEST_SMALL_MODEL = 1000;

type Stage = "background" | "analysis";

/** The part of a finished cycle that the collector reads. */
export interface CycleFields {
  readonly cycle: number;
  readonly scored: boolean;
  fields(): Record<string, Float64Array>;
}

/**
 * Gathers what a report draws. Give it both stages of each scored cycle, as any diagnostic, and then the cycle itself.
 * Which cycles it samples depends on their numbers alone, so a resumed or extended run gives the same bits.
 */
export class PlotDataCollector extends SavedInParts implements DiagnosticRun<PlotData> {
  readonly #slices: PlotSlice[];
  /** Those of all the slices, one after another. */
  readonly #elements: Int32Array;
  readonly #strides: typeof LARGE_MODEL_STRIDES;
  /** Each is over `#elements`. */
  readonly #moments = new ByName(() => new ArrayMean(this.#elements.length));
  readonly #estimates = new ByName(() => new ArrayMean(this.#elements.length));
  /** The number of the first scored cycle, which is always sampled; 0 before it. */
  readonly #firstCycle = new Sums(1);
  readonly #stations = new StationSet();
  readonly #ranks?: DiagnosticRun<RankHistograms>;
  readonly #spectra?: SpectrumHistory;
  protected readonly parts: Savable;
  readonly #mean: Float64Array;
  /** The variance, then the error, then its square. */
  readonly #field: Float64Array;

  constructor(private readonly setup: DiagnosticSetup) {
    super();
    const { model, members, hasTruth } = setup;
    this.#slices = plotSlices(setup);
    this.#elements = Int32Array.from(this.#slices.flatMap(({ elements }) => [...elements]));
    this.#strides = model.size > LARGEST_SMALL_MODEL ? LARGE_MODEL_STRIDES : SMALL_MODEL_STRIDES;
    if (members > 1) this.#ranks = rankHistogram({ model, members, hasTruth });
    this.#spectra = model.spectrum && new SpectrumHistory(model.spectrum, model.name);
    this.#mean = sharedEnsemble(1, model.size).values;
    this.#field = sharedEnsemble(1, model.size).values;
    this.parts = savable({
      moments: this.#moments,
      estimates: this.#estimates,
      firstCycle: this.#firstCycle,
      stations: this.#stations,
      ranks: this.#ranks,
      spectra: this.#spectra,
    });
  }

  background(view: BackgroundView): Promise<void> | undefined {
    this.#firstCycle.values[0] ||= view.cycle;
    return this.#isDue("fields", view.cycle) ? this.#sampleBackground(view) : undefined;
  }

  analysis(view: AnalysisView): Promise<void> | undefined {
    return this.#isDue("fields", view.cycle) ? this.#sample("analysis", view) : undefined;
  }

  /** Takes every finished cycle, for the treatments' fields. */
  add(cycle: CycleFields): void {
    if (!cycle.scored || !this.#isDue("fields", cycle.cycle)) return;
    for (const [name, field] of Object.entries(cycle.fields())) this.#estimates.of(name).addAt(field, this.#elements);
  }

  summary(): PlotData {
    const { model, hasTruth } = this.setup;
    const spectra = this.#spectra?.summary();
    return {
      version: PLOT_DATA_VERSION,
      model: model.name,
      hasTruth,
      samples: this.#moments.map(({ count }) => count)["analysis variance"] ?? 0,
      fields: this.#fields(),
      stations: this.#stations.summary(),
      rankHistograms: this.#rankHistograms(),
      ...(spectra && { spectra }),
    };
  }

  #isDue(item: keyof typeof LARGE_MODEL_STRIDES, cycle: number): boolean {
    return (cycle - this.#firstCycle.values[0]) % this.#strides[item] === 0;
  }

  async #sampleBackground(view: BackgroundView): Promise<void> {
    this.#stations.add(view.observations.locations);
    if (this.#isDue("ranks", view.cycle)) await this.#ranks?.background?.(view);
    await this.#sample("background", view);
  }

  async #sample(stage: Stage, view: StageView): Promise<void> {
    const { backend, ensemble, truth, cycle } = view;
    const [elements, mean, field] = [this.#elements, this.#mean, this.#field];
    await fillMoments(backend, ensemble, mean, field);
    this.#moments.of(`${stage} variance`).addAt(field, elements);
    if (truth) {
      for (let at = 0; at < elements.length; at++) field[elements[at]] = mean[elements[at]] - truth[elements[at]];
      this.#moments.of(`${stage} error`).addAt(field, elements);
      for (let at = 0; at < elements.length; at++) field[elements[at]] *= field[elements[at]];
      this.#moments.of(`${stage} squared error`).addAt(field, elements);
    }
    if (this.#isDue("spectra", cycle)) await this.#spectra?.add(stage, view, mean);
  }

  #fields(): PlotField[] {
    const [moments, estimates] = [this.#moments, this.#estimates].map((each) => each.map(({ mean }) => mean));
    let end = 0;
    return this.#slices.map(({ elements, ...slice }) => {
      const start = end;
      end += elements.length;
      const cut = (means: Float64Array): number[] => Array.from(means.subarray(start, end), rounded);
      const roots = (means: Float64Array): number[] =>
        Array.from(means.subarray(start, end), (mean) => rounded(Math.sqrt(mean)));
      const at = (stage: Stage): Partial<Record<Stage, FieldStatistics>> => {
        const { [`${stage} variance`]: variance, [`${stage} error`]: bias } = moments;
        const errors = bias && { error: roots(moments[`${stage} squared error`]), bias: cut(bias) };
        return variance ? { [stage]: { spread: roots(variance), ...errors } } : {};
      };
      return { ...slice, ...at("background"), ...at("analysis"), estimates: mapValues(estimates, cut) };
    });
  }

  #rankHistograms(): PlotData["rankHistograms"] {
    const { background, byType } = this.#ranks?.summary() ?? {};
    const all = byType ?? background?.byVariable ?? (background?.all && { state: background.all }) ?? {};
    return Object.fromEntries(Object.entries(all).filter(([, shares]) => shares.every(Number.isFinite)));
  }
}
