import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type {
  AnalysisStep,
  Stage,
  Treatment,
  TreatmentInstance,
  TreatmentSetup,
} from "../../core/components/treatment.js";
import type { Localization } from "../../core/locations.js";
import { parseOptions } from "../../core/options.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { localizationSchema, localize } from "../../grids/localization/localization.js";
import { defineTreatment } from "../define-treatment.js";
import { SpreadWatch } from "../spread-watch.js";
import { INFLATION_ADVICE, LimitWatch } from "./limit-watch.js";
import { summarizeInflation } from "./summaries.js";

/** Factors are Anderson's λ, which multiplies the variance: Li's 1 + Δ. The defaults are those that DART advises. */
export interface AndersonInflationOptions {
  /** Default 1. */
  initialFactor?: number;
  /** Default 1: no deflation. */
  minimumFactor?: number;
  /** Default 100. */
  maximumFactor?: number;
  /** The uncertainty of λ at the start. The larger it is, the faster λ adapts. Default 0.6. */
  sd?: number;
  /** Observations narrow the uncertainty down to this. By default it is `sd`, which then stays fixed. */
  minimumSd?: number;
  /** Multiplies λ − 1 before each analysis. Default 0.9; 1 for no damping. */
  damping?: number;
  /** Which ensemble is inflated. The background's innovations update λ either way. Default "background". */
  on?: Stage;
  /** Which observations inform which elements. The filter's by default. */
  localization?: Localization;
}

const optionsSchema = z.strictObject({
  initialFactor: z.number().positive().default(1),
  minimumFactor: z.number().positive().default(1),
  maximumFactor: z.number().positive().default(100),
  sd: z.number().positive().default(0.6),
  minimumSd: z.number().positive().optional(),
  damping: z.number().positive().max(1).default(0.9),
  on: z.enum(["background", "analysis"]).default("background"),
  localization: localizationSchema.optional(),
});

const schema = optionsSchema
  .refine((given) => given.minimumFactor <= given.initialFactor && given.initialFactor <= given.maximumFactor, {
    error: "expected minimumFactor ≤ initialFactor ≤ maximumFactor",
  })
  .refine(({ sd, minimumSd = sd }) => minimumSd <= sd, { error: "expected a minimumSd no greater than sd" });

const NAME = "anderson-inflation";

/** Observations update λ in turn, so the last may lift it off a bound. This share of the range, up to 1, is still on it. */
const NEAR_BOUND = 0.01;

function start(settings: z.output<typeof schema>, setup: TreatmentSetup): TreatmentInstance {
  const { minimumFactor, maximumFactor, minimumSd = settings.sd, damping } = settings;
  const localization = settings.localization ?? setup.localization;
  const factors = new Float64Array(setup.size).fill(settings.initialFactor);
  const sds = new Float64Array(setup.size).fill(settings.sd);
  const scales = new Float64Array(setup.size);
  const spread = new SpreadWatch(NAME, "lower damping or maximumFactor", setup);
  const limits = new LimitWatch(setup.size);
  const margin = NEAR_BOUND * Math.min(1, maximumFactor - minimumFactor);
  const inflation = (): Float64Array => {
    const field = new Float64Array(factors.length);
    for (let element = 0; element < field.length; element++) field[element] = factors[element] - 1;
    return field;
  };
  const inflate = async ({ backend, ensemble, observations }: AnalysisStep): Promise<void> => {
    if (observations.values.length === 0) return;
    for (let element = 0; element < factors.length; element++) {
      factors[element] = Math.min(Math.max(1 + damping * (factors[element] - 1), minimumFactor), maximumFactor);
      scales[element] = Math.sqrt(factors[element]);
    }
    await backend.ensembles.scalePerturbations(ensemble, scales);
    spread.inflated(scales);
  };
  const learn = async (step: AnalysisStep): Promise<void> => {
    const isInformed = await spread.informed(step);
    for (let element = 0; element < factors.length; element++) {
      const factor = factors[element];
      if (isInformed(element))
        limits.record(element, factor <= minimumFactor + margin, factor >= maximumFactor - margin);
    }
  };
  return spread.around({
    beforeAnalysis: settings.on === "background" ? inflate : undefined,
    async aroundFilter(step) {
      const { backend, signal, ensemble, observations, backgroundPredictions: predictions } = step;
      const { values, errorVariances, locations: observationLocations } = observations;
      if (values.length === 0) return undefined;
      await backend.inflation.anderson(
        { ensemble, predictions, values, errorVariances },
        localization && localize(localization, { stateLocations: setup.locations, observationLocations }),
        { factors, sds, minimumFactor, maximumFactor, minimumSd },
        signal,
      );
      return { learn, treat: settings.on === "analysis" ? () => inflate(step) : undefined };
    },
    warnings: () => [
      ...limits.warnings("lower", NAME, `minimumFactor = ${minimumFactor}`, INFLATION_ADVICE.lower),
      ...limits.warnings("upper", NAME, `maximumFactor = ${maximumFactor}`, INFLATION_ADVICE.upper),
    ],
    estimates: () => summarizeInflation(inflation(), setup.model?.variables),
    fields: () => ({ inflation: inflation(), inflationSd: sds.slice() }),
    ...savedArrays(NAME, { factors, sds }, { ...spread.arrays, ...limits.arrays }),
  });
}

/** Anderson's (2009) inflation of the background: a Gaussian factor for each element, updated by each observation. */
export function andersonInflation(options: AndersonInflationOptions = {}): Treatment {
  const settings = parseOptions("andersonInflation", schema, options);
  return defineTreatment({ name: NAME, start: (setup) => start(settings, setup) });
}
configurable(andersonInflation, "treatment", "anderson-inflation", optionsSchema);
