import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import { hookAt, type Stage, type Treatment } from "../core/components/treatment.js";
import { parseOptions } from "../core/options.js";
import { addedLater } from "../core/saving/savable.js";
import { savedArrays } from "../core/saving/saved-arrays.js";
import { defineTreatment } from "./define-treatment.js";
import { SpreadWatch } from "./spread-watch.js";

export interface RelaxationOptions {
  /** 0 leaves the analysis alone, and 1 goes all the way back to the background. */
  alpha: number;
}

export interface ConstantInflationOptions {
  /** Multiplies the perturbations, as Whitaker & Hamill do. */
  perturbationFactor?: number;
  /** Multiplies the covariance: Li's 1 + Δ. Give this or `perturbationFactor`. */
  covarianceFactor?: number;
  /** Default "analysis". */
  on?: Stage;
}

export const stageSchema = z.enum(["background", "analysis"]).default("analysis");
const rtppSchema = z.strictObject({ alpha: z.number().min(0).max(1) });
// Values a little above 1 are in use for RTPS, where they still only rescale each perturbation.
export const rtpsSchema = z.strictObject({ alpha: z.number().min(0).max(2) });
const constantInflationSchema = z
  .strictObject({
    perturbationFactor: z.number().positive().optional(),
    covarianceFactor: z.number().positive().optional(),
    on: stageSchema,
  })
  .refine((options) => (options.perturbationFactor === undefined) !== (options.covarianceFactor === undefined), {
    error: "expected either perturbationFactor or covarianceFactor (its square)",
  });

const NAME = "constant-inflation";

function parseInflation(options: ConstantInflationOptions): { factor: number; on: Stage } {
  const settings = parseOptions("constantInflation", constantInflationSchema, options);
  return { factor: settings.perturbationFactor ?? Math.sqrt(Number(settings.covarianceFactor)), on: settings.on };
}

/** Multiplies every perturbation by one factor. */
export function constantInflation(options: ConstantInflationOptions): Treatment {
  const { factor, on } = parseInflation(options);
  const option = options.perturbationFactor === undefined ? "covarianceFactor" : "perturbationFactor";
  return defineTreatment({
    name: NAME,
    start(setup) {
      const watch = new SpreadWatch(
        NAME,
        `lower ${option}, or use rtps, which leaves unobserved elements alone`,
        setup,
      );
      return watch.around({
        ...hookAt(on, (step) => {
          watch.inflated(factor);
          return step.scalePerturbations(factor);
        }),
        ...addedLater(savedArrays(NAME, watch.arrays)),
      });
    },
  });
}
configurable(constantInflation, "treatment", "constant-inflation", constantInflationSchema);

/** The same for a single analysis, where nothing builds up: it spares the state-sized arrays that watch the spread. */
export function inflationOnce(options: ConstantInflationOptions): Treatment {
  const { factor, on } = parseInflation(options);
  return defineTreatment({ name: NAME, start: () => hookAt(on, (step) => step.scalePerturbations(factor)) });
}

/** Relaxation to prior perturbations (Zhang et al. 2004): Xᵃ ← (1 − α) Xᵃ + α Xᵇ. */
export function rtpp(options: RelaxationOptions): Treatment {
  const { alpha } = parseOptions("rtpp", rtppSchema, options);
  return defineTreatment({
    name: "rtpp",
    memberOrder: "pairs",
    start: () => ({
      async aroundFilter({ backend, ensemble, keepBackground }) {
        const background = await keepBackground();
        return { treat: () => backend.ensembles.relaxPerturbations(ensemble, background, alpha) };
      },
    }),
  });
}
configurable(rtpp, "treatment", "rtpp", rtppSchema);

/** Relaxation to prior spread (Whitaker & Hamill): σᵃ ← (1 − α) σᵃ + α σᵇ at every element. */
export function rtps(options: RelaxationOptions): Treatment {
  const { alpha } = parseOptions("rtps", rtpsSchema, options);
  return defineTreatment({
    name: "rtps",
    start({ size }) {
      const [mean, variance] = [new Float64Array(size), new Float64Array(size)];
      return {
        async aroundFilter({ backend, ensemble }) {
          await backend.ensembles.moments(ensemble, mean, variance);
          return { treat: () => backend.ensembles.relaxSpread(ensemble, variance, alpha) };
        },
      };
    },
  });
}
configurable(rtps, "treatment", "rtps", rtpsSchema);
