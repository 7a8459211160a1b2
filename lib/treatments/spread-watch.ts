import type { TreatmentInstance, TreatmentSetup } from "../core/components/treatment.js";
import type { Context } from "../core/context.js";
import type { Ensemble } from "../core/ensemble.js";
import type { SavedState } from "../core/saving/savable.js";

/** Of the variance: ten times the spread. */
const WARNED_GROWTH = 100;
/** A change below this share of an element's spread, plus that of its mean, is rounding. */
const [SPREAD_ROUNDING, MEAN_ROUNDING] = [1e-9, 1e-13];

type Step = Context & { readonly ensemble: Ensemble };

/**
 * Follows how far one inflation has raised each element's variance. Whatever the filter, the model or another treatment
 * takes away is set against it, and what they add is not counted, so a filter in balance stays near 1.
 */
export class SpreadWatch {
  readonly #growth: Float64Array;
  /** The variance when last measured, times the inflation since. 0 before the first measurement. */
  readonly #expected: Float64Array;
  /** The largest growth at the end of any cycle, and its element. */
  readonly #worst = Float64Array.of(1, 0);
  readonly #mean: Float64Array;
  readonly #variance: Float64Array;
  #filtered?: { mean: Float64Array; variance: Float64Array };

  constructor(
    private readonly name: string,
    private readonly remedy: string,
    private readonly setup: TreatmentSetup,
  ) {
    const { size } = setup;
    this.#growth = new Float64Array(size).fill(1);
    this.#expected = new Float64Array(size);
    this.#mean = new Float64Array(size);
    this.#variance = new Float64Array(size);
  }

  /** For the treatment to save with its own. */
  get arrays(): SavedState {
    return { spreadGrowth: this.#growth, expectedVariance: this.#expected, worstSpreadGrowth: this.#worst };
  }

  /** Notes that the perturbations have been multiplied by one factor, or by one for each element. */
  inflated(factors: number | Float64Array): void {
    const [growth, expected] = [this.#growth, this.#expected];
    for (let element = 0; element < growth.length; element++) {
      const squared = (typeof factors === "number" ? factors : factors[element]) ** 2;
      growth[element] *= squared;
      expected[element] *= squared;
    }
  }

  /** Call it in `learn`. The test tells whether the filter changed an element's mean or spread. */
  async informed({ backend, ensemble }: Step): Promise<(element: number) => boolean> {
    this.#filtered ??= { mean: new Float64Array(ensemble.size), variance: new Float64Array(ensemble.size) };
    const { mean, variance } = this.#filtered;
    await backend.ensembles.moments(ensemble, mean, variance);
    return (element) => {
      const [priorMean, priorSpread] = [this.#mean[element], Math.sqrt(this.#variance[element])];
      const change = Math.abs(mean[element] - priorMean) + Math.abs(Math.sqrt(variance[element]) - priorSpread);
      return change > SPREAD_ROUNDING * priorSpread + MEAN_ROUNDING * Math.abs(priorMean);
    };
  }

  /** An inflation's hooks, with the spread measured before the filter and at the end of each analysis. */
  around(hooks: TreatmentInstance): TreatmentInstance {
    return {
      ...hooks,
      aroundFilter: async (step) => {
        await this.#measure(step);
        const { learn, treat, finish } = (await hooks.aroundFilter?.(step)) ?? {};
        const finishAndMeasure = async () => {
          await finish?.();
          await this.#measure(step);
          await this.#noteWorst();
        };
        return { learn, treat, finish: finishAndMeasure };
      },
      warnings: () => [...(hooks.warnings?.() ?? []), ...this.#warnings()],
    };
  }

  async #measure({ backend, ensemble }: Step): Promise<void> {
    const [growth, expected, variance] = [this.#growth, this.#expected, this.#variance];
    await backend.ensembles.moments(ensemble, this.#mean, variance);
    for (let element = 0; element < growth.length; element++) {
      const kept = variance[element] < expected[element] ? variance[element] / expected[element] : 1;
      growth[element] = variance[element] > 0 ? Math.max(1, growth[element] * kept) : 1;
    }
    expected.set(variance);
  }

  async #noteWorst(): Promise<void> {
    const { heldElements, gatherFromRanks } = this.setup;
    const [growth, worst] = [this.#growth, this.#worst];
    let largest = 0;
    for (let element = 1; element < growth.length; element++) if (growth[element] > growth[largest]) largest = element;
    const own = Float64Array.of(growth[largest] ?? 1, heldElements?.[largest] ?? largest);
    const all = gatherFromRanks ? await gatherFromRanks(own) : [own];
    const [first] = all.sort((one, other) => other[0] - one[0] || one[1] - other[1]);
    if (first[0] > worst[0]) worst.set(first);
  }

  #warnings(): string[] {
    const [growth, element] = this.#worst;
    if (growth < WARNED_GROWTH) return [];
    const { variables } = this.setup.model ?? {};
    const variable = variables?.find(({ offset, size }) => offset <= element && element < offset + size);
    const place = `element ${element}${variable ? ` (${variable.name})` : ""}`;
    const notation = growth < 1e12 ? "standard" : "scientific";
    const factor = Number(Math.sqrt(growth).toPrecision(2)).toLocaleString("en", { notation });
    return [
      `${this.name} alone has multiplied the spread of ${place} by ${factor}, with too few observations to hold it back: ${this.remedy}`,
    ];
  }
}
