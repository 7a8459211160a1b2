import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type {
  AfterFilterStep,
  AnalysisStep,
  Estimates,
  Treatment,
  TreatmentInstance,
  TreatmentSetup,
} from "../../core/components/treatment.js";
import { type Ensemble, emptyEnsemble } from "../../core/ensemble.js";
import type { Localization } from "../../core/locations.js";
import { momentsOf } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { localizationSchema } from "../../grids/localization/localization.js";
import { defineTreatment } from "../define-treatment.js";
import { SpreadWatch } from "../spread-watch.js";
import { type Areas, namedRegions, taperedAreas, wholeDomain } from "./areas.js";
import { INFLATION_ADVICE, LimitWatch } from "./limit-watch.js";
import { type Region, regionsSchema } from "./regions.js";
import { Smoother, type SmoothingOptions, smoothingSchema } from "./smoother.js";
import { summarizeInflation } from "./summaries.js";
import { VariableGroups, type VariablesByType } from "./variable-groups.js";

/** Every value is Li's Δ: the background covariance is multiplied by 1 + Δ. */
export interface AdaptiveInflationOptions {
  /** Default "omb2". */
  method?: "omb2" | "amb-omb";
  /** Of the ensemble's variance in tr HPHᵀ, for K members. The filter's own covariance is unchanged. Default "K-1". */
  divisor?: "K-1" | "K";
  /** Default 0. */
  initial?: number;
  /** Each cycle's raw estimate is clipped to these before it is smoothed. Default −0.1 and 0.2; null for no limit. */
  minimum?: number | null;
  maximum?: number | null;
  smoothing?: SmoothingOptions;
  /** A value for each point, from the observations that this taper reaches. */
  localization?: Localization;
  /** A value for each region, from the observations inside it. */
  regions?: Readonly<Record<string, Region>>;
  /** A value for each of the model's variables, from the observations whose type is its name or is listed as informing it. */
  byVariable?: boolean | VariablesByType;
  /**
   * With "fade", the default, an element that the filter leaves alone ends the cycle uninflated, and a Δ is halved for
   * each cycle in a row that has no observation for it. With "keep", both go on being inflated in full.
   */
  unobserved?: "fade" | "keep";
}

/** Wide limits could take the smoothed Δ to −1, where no spread is left to recover from. */
const LEAST_INFLATION = -0.9;

/** Multiplies a Δ for each cycle in a row that does not inform it. */
const FADING = 0.5;

const optionsSchema = z.strictObject({
  method: z.enum(["omb2", "amb-omb"]).default("omb2"),
  divisor: z.enum(["K-1", "K"]).default("K-1"),
  initial: z.number().min(LEAST_INFLATION).default(0),
  minimum: z.number().nullable().default(-0.1),
  maximum: z.number().nullable().default(0.2),
  smoothing: smoothingSchema,
  localization: localizationSchema.optional(),
  regions: regionsSchema.optional(),
  byVariable: z
    .union([z.boolean(), z.record(z.string(), z.array(z.string()))], {
      error: "expected true, false, or a list of variables for each observation type",
    })
    .default(false),
  // No default here: a config of version 1 is migrated to "keep".
  unobserved: z.enum(["fade", "keep"]).optional(),
});

const schema = optionsSchema
  .refine(({ minimum, maximum }) => minimum === null || maximum === null || minimum <= maximum, {
    error: "expected a minimum no greater than the maximum",
  })
  .refine(({ localization, regions }) => !(localization && regions), {
    error: "expected either localization or regions, not both",
  });

type Settings = z.output<typeof schema>;

const NAME = "adaptive-inflation";

/** The rows of terms that each group of observations has. */
const [SIGNAL, SPREAD, WEIGHT, ROWS] = [0, 1, 2, 3];

function areasOf({ localization, regions }: Settings, { size, locations }: TreatmentSetup): Areas {
  if (localization) return taperedAreas(localization, size, locations);
  return regions ? namedRegions(regions, locations) : wholeDomain;
}

/** Keeps a Δ for each cell: one group of variables in one area. */
class InflationEstimator {
  readonly #areas: Areas;
  readonly #groups: VariableGroups;
  readonly #smoother: Smoother;
  /** Absent where one value serves the whole state. */
  readonly #cellOfElement?: Int32Array;
  /** 1 for each cell that has had an observation of its own variable. */
  readonly #everObserved: Float64Array;
  /** The part of each cell's Δ that is in use. What was learnt is kept whole, for a network that comes and goes. */
  readonly #shares: Float64Array;
  readonly #fades: boolean;
  readonly #watch: SpreadWatch;
  readonly #limits: LimitWatch;
  /** This cycle's factor on the perturbations of each cell. */
  #factors?: Float64Array;
  /** What undoes it on the elements that the filter left alone. Absent if there are none. */
  #undoing?: Float64Array;
  /** The diagonal of this cycle's HPHᵀ before inflation. */
  #uninflated: Float64Array = new Float64Array(0);

  constructor(
    private readonly settings: Settings,
    private readonly setup: TreatmentSetup,
  ) {
    const areas = areasOf(settings, setup);
    const groups = new VariableGroups(settings.byVariable, setup.model);
    const cells = groups.count * areas.count;
    this.#areas = areas;
    this.#groups = groups;
    this.#smoother = new Smoother(cells, settings.initial, settings.smoothing);
    this.#everObserved = new Float64Array(cells);
    this.#shares = new Float64Array(cells).fill(1);
    this.#fades = settings.unobserved !== "keep";
    this.#watch = new SpreadWatch(NAME, this.#fades ? "lower maximum" : "set unobserved to fade", setup);
    this.#limits = new LimitWatch(cells);
    const cellOf = (_: unknown, element: number) => groups.ofElement(element) * areas.count + areas.ofElement(element);
    if (cells > 1) this.#cellOfElement = Int32Array.from({ length: setup.size }, cellOf);
  }

  get hooks(): TreatmentInstance {
    const { values: inflation, variances: variance } = this.#smoother;
    const addedLater = { shareInUse: this.#shares, ...this.#watch.arrays, ...this.#limits.arrays };
    return this.#watch.around({
      beforeAnalysis: (step) => this.#inflate(step),
      aroundFilter: (step) => ({
        learn: (filtered) => this.#learnFrom(filtered),
        // Last, or a relaxation to the background would bring the inflation back.
        finish: () => this.#undo(step),
      }),
      estimates: () => this.#estimates(),
      fields: (): Record<string, Float64Array> => (this.#cellOfElement ? { inflation: this.#spread(this.#inUse) } : {}),
      warnings: () => this.#warnings(),
      ...savedArrays(NAME, { inflation, variance, everObserved: this.#everObserved }, addedLater),
    });
  }

  /** The Δ that each cell is given. */
  get #inUse(): Float64Array {
    return this.#smoother.values.map((inflation, cell) => this.#shares[cell] * inflation);
  }

  async #inflate(step: AnalysisStep): Promise<void> {
    if (step.observations.values.length === 0) return;
    this.#uninflated = (await momentsOf(await step.predict(), step.backend)).variance;
    this.#factors = this.#inUse.map((inflation) => Math.sqrt(1 + inflation));
    const factors = this.#cellOfElement ? this.#spread(this.#factors) : this.#factors[0];
    if (typeof factors === "number") await step.scalePerturbations(factors);
    else await step.backend.ensembles.scalePerturbations(step.ensemble, factors);
    this.#watch.inflated(factors);
  }

  /** Only the filter knows which elements the observations reach, so all are inflated first. */
  #findUninformed(factors: Float64Array, isInformed: (element: number) => boolean): void {
    for (let element = 0; element < this.setup.size; element++) {
      if (isInformed(element)) continue;
      this.#undoing ??= new Float64Array(this.setup.size).fill(1);
      this.#undoing[element] = 1 / factors[this.#cellOfElement?.[element] ?? 0];
    }
  }

  #undo({ backend, ensemble }: AnalysisStep): Promise<void> | undefined {
    const undoing = this.#undoing;
    // A wrapper may skip the next cycle's inflation, and then there is none to undo.
    this.#factors = this.#undoing = undefined;
    return undoing && backend.ensembles.scalePerturbations(ensemble, undoing);
  }

  async #learnFrom(step: AfterFilterStep): Promise<void> {
    if (this.#fades && this.#factors) this.#findUninformed(this.#factors, await this.#watch.informed(step));
    const { count } = this.#areas;
    const { values: sums } = await this.#areas.sum(await this.#terms(step), step.observations.locations, step);
    for (let group = 0; group < this.#groups.count; group++) {
      for (let area = 0; area < count; area++) {
        const cell = group * count + area;
        if (sums[(group * ROWS + WEIGHT) * count + area] > 0) this.#everObserved[cell] = 1;
        // Until a variable is observed in an area, it follows all the observations there.
        const first = (this.#everObserved[cell] ? group : 0) * ROWS * count + area;
        const raw = sums[first + SIGNAL * count] / sums[first + SPREAD * count] - 1;
        this.#learn(cell, raw, sums[first + WEIGHT * count]);
      }
    }
  }

  #estimates(): Estimates {
    if (!this.#cellOfElement) return { inflation: this.#inUse[0] };
    const field = this.#spread(this.#inUse);
    const variables = this.settings.byVariable ? this.setup.model?.variables : [];
    const byRegion = this.#areas.names.length > 0 && { inflationByRegion: this.#meansByRegion(field) };
    return { ...summarizeInflation(field, variables), ...byRegion };
  }

  #warnings(): string[] {
    const { minimum, maximum } = this.settings;
    const isOwn = minimum !== null && minimum > LEAST_INFLATION;
    const limit = isOwn ? `minimum = ${minimum}` : `Δ = ${LEAST_INFLATION}, below which no minimum lets it go`;
    const advice = isOwn ? INFLATION_ADVICE.lower : "check that the observation errors are not overstated";
    const lower = this.#limits.warnings("lower", NAME, limit, advice);
    return [...lower, ...this.#limits.warnings("upper", NAME, `maximum = ${maximum}`, INFLATION_ADVICE.upper)];
  }

  /** Dividing by r lets observations of any units share a sum, and changes nothing where all have one r. */
  async #terms(step: AfterFilterStep): Promise<Ensemble> {
    const { values, errorVariances, types } = step.observations;
    const count = values.length;
    const prior = await step.prior();
    const posterior = this.settings.method === "amb-omb" ? await step.posterior() : undefined;
    const { members } = step.ensemble;
    const varianceScale = this.settings.divisor === "K" ? (members - 1) / members : 1;
    const terms = emptyEnsemble(ROWS * this.#groups.count, count);
    for (let index = 0; index < count; index++) {
      const groups = this.#groups.ofType(types[index]);
      // No factor could explain the innovation of an observation on which the members agree.
      if (this.#uninflated[index] === 0) continue;
      const [innovation, error] = [values[index] - prior.mean[index], errorVariances[index]];
      const signal = posterior ? (posterior.mean[index] - prior.mean[index]) * innovation : innovation ** 2 - error;
      for (const group of groups) {
        terms.values[(group * ROWS + SIGNAL) * count + index] = signal / error;
        terms.values[(group * ROWS + SPREAD) * count + index] = (varianceScale * this.#uninflated[index]) / error;
        terms.values[(group * ROWS + WEIGHT) * count + index] = 1;
      }
    }
    return terms;
  }

  /** `observations` is their tapered number: the fringe of a single one counts for little. */
  #learn(cell: number, raw: number, observations: number): void {
    const isInformed = Number.isFinite(raw);
    if (this.#fades) this.#shares[cell] = isInformed ? 1 : FADING * this.#shares[cell];
    if (!isInformed) return;
    const { minimum, maximum } = this.settings;
    const clipped = Math.min(Math.max(raw, minimum ?? Number.NEGATIVE_INFINITY), maximum ?? Number.POSITIVE_INFINITY);
    this.#smoother.update(cell, clipped, Math.min(1, observations));
    this.#smoother.values[cell] = Math.max(this.#smoother.values[cell], LEAST_INFLATION);
    this.#limits.record(cell, raw < clipped || this.#smoother.values[cell] === LEAST_INFLATION, raw > clipped);
  }

  /** From a value a cell to a value an element. */
  #spread(ofCells: Float64Array): Float64Array {
    const field = new Float64Array(this.setup.size);
    for (let element = 0; element < field.length; element++)
      field[element] = ofCells[this.#cellOfElement?.[element] ?? 0];
    return field;
  }

  #meansByRegion(field: Float64Array): Record<string, number> {
    const [sums, counts] = [new Float64Array(this.#areas.count), new Float64Array(this.#areas.count)];
    for (let element = 0; element < field.length; element++) {
      const area = this.#areas.ofElement(element);
      sums[area] += field[element];
      counts[area]++;
    }
    return Object.fromEntries(this.#areas.names.map((name, area) => [name, sums[area] / counts[area]]));
  }
}

/**
 * Inflates the background covariance by 1 + Δ, learning Δ from the innovations d of earlier cycles (Li 2007). With P
 * uninflated, "omb2" takes (dᵀd − tr R) / tr HPHᵀ − 1, and "amb-omb" takes (Hxᵃ − Hxᵇ)ᵀd / tr HPHᵀ − 1.
 */
export function adaptiveInflation(options: AdaptiveInflationOptions = {}): Treatment {
  const settings = parseOptions("adaptiveInflation", schema, options);
  return defineTreatment({ name: NAME, start: (setup) => new InflationEstimator(settings, setup).hooks });
}
configurable(adaptiveInflation, "treatment", "adaptive-inflation", optionsSchema);
