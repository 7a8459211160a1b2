import { z } from "zod";
import type { VariationalFilter } from "../variational/analysis.js";
import { analysisSchema } from "../variational/variational-filter.js";

export const NAME = "eda";

/** The XB method: each member's background gets f B^(1/2) ξ. */
export interface BackgroundNoiseOptions {
  /** A fixed f, in place of the tuned one and of every other option here. */
  factor?: number;
  /** How often f is retuned, and from how long a sample. Default 72. */
  retuneHours?: number;
  /** The same in cycles, which unevenly spaced analyses need. */
  retuneCycles?: number;
  /** The variables whose f each observation type sets. By default, the one of its own name. */
  variablesByType?: Readonly<Record<string, readonly string[]>>;
  /** Rising latitudes that part the bands. Default [−20, 20] on the sphere. */
  latitudeEdges?: readonly number[];
  /** The width over which f passes from one band's value to the next. Default 10. */
  blendDegrees?: number;
  /** Rising values of the locations' vertical coordinate that part the layers. Default: none. */
  verticalEdges?: readonly number[];
}

/** Perturbations of one type have the correlation exp(−d² / 2L²) at a distance d. */
export interface ObservationCorrelation {
  /** L on the sphere. */
  lengthKm?: number;
  /** L elsewhere, in the unit of the coordinates. */
  length?: number;
  /** Default: all. */
  types?: readonly string[];
}

export interface EnsembleVariancesOptions {
  /** The analyses whose B takes them. With "all" they feed back on the ensemble. Default "control". */
  usedBy?: "control" | "all";
  /** The least standard deviation, as a fraction of the static B's. Default 0.25. */
  floor?: number;
  /** σ of their Gaussian filter: km on the sphere, or the coordinates' unit. Default 600 km, or 1.5 points of a ring. */
  smoothing?: number;
}

export interface EnsembleOfAnalysesOptions {
  /** What analyses each member and the control, such as `threeDVar()` or `fourDVar()`. */
  analysis: VariationalFilter;
  /** With "control", every member starts each analysis from the control's background (OBS-OBS). Default "cycled". */
  backgrounds?: "cycled" | "control";
  backgroundNoise?: BackgroundNoiseOptions;
  observationCorrelations?: readonly ObservationCorrelation[];
  /** Gives B the variances of the day. By default every analysis has the static B. */
  ensembleVariances?: EnsembleVariancesOptions;
  /** Multiplies B's standard deviations in every analysis. Default 1.4, or 1 with `backgroundNoise`. */
  sdFactor?: number;
}

const rising = (value: z.ZodNumber) =>
  z.array(value).refine((edges) => edges.every((edge, index) => index === 0 || edge > edges[index - 1]), {
    error: "expected rising values",
  });

const backgroundNoiseSchema = z
  .strictObject({
    factor: z.number().min(0).optional(),
    retuneHours: z.number().positive().optional(),
    retuneCycles: z.int().min(1).optional(),
    variablesByType: z.record(z.string(), z.array(z.string())).optional(),
    latitudeEdges: rising(z.number().gt(-90).lt(90)).optional(),
    blendDegrees: z.number().min(0).max(180).optional(),
    verticalEdges: rising(z.number()).optional(),
  })
  .refine(({ factor, ...tuning }) => factor === undefined || Object.values(tuning).every((set) => set === undefined), {
    error: "a fixed factor is not tuned, so it takes no other option",
  })
  .refine(({ retuneHours, retuneCycles }) => retuneHours === undefined || retuneCycles === undefined, {
    error: "expected retuneHours or retuneCycles, not both",
  });

const correlationSchema = z
  .strictObject({
    lengthKm: z.number().positive().optional(),
    length: z.number().positive().optional(),
    types: z.array(z.string()).min(1).optional(),
  })
  .refine(({ lengthKm, length }) => (lengthKm === undefined) !== (length === undefined), {
    error: "expected either lengthKm (on the sphere) or length (in the unit of the coordinates)",
  });

function coversEachTypeOnce(correlations: readonly ObservationCorrelation[]): boolean {
  const named = correlations.flatMap(({ types = [] }) => types);
  return new Set(named).size === named.length && (correlations.length < 2 || correlations.every(({ types }) => types));
}

export const ensembleOfAnalysesSchema = z.strictObject({
  analysis: analysisSchema("name", "startSolver"),
  backgrounds: z.enum(["cycled", "control"]).default("cycled"),
  backgroundNoise: backgroundNoiseSchema.optional(),
  observationCorrelations: z
    .array(correlationSchema)
    .refine(coversEachTypeOnce, { error: "expected each observation type in one entry at most" })
    .default([]),
  ensembleVariances: z
    .strictObject({
      usedBy: z.enum(["control", "all"]).default("control"),
      floor: z.number().positive().default(0.25),
      smoothing: z.number().min(0).optional(),
    })
    .optional(),
  sdFactor: z.number().positive().optional(),
});

export type Settings = z.output<typeof ensembleOfAnalysesSchema>;
