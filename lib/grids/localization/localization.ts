import { z } from "zod";
import { componentOption, configurable } from "../../core/components/configurable.js";
import type { FilterInput } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { Localization, Taper } from "../../core/locations.js";
import { objectWith, parseOptions } from "../../core/options.js";
import { inGridIndices } from "./grid-indices.js";

export interface CutoffOptions {
  /** On the sphere: the great-circle distance beyond which the weight is zero. */
  cutoffKm?: number;
  /** Elsewhere: that distance in the unit of the coordinates, such as grid points. */
  cutoff?: number;
  /** Adds a Gaspari–Cohn taper in the vertical coordinate, ln(pressure) for pressure levels, ending at this distance. */
  verticalCutoff?: number;
}

export interface GaussianOptions extends CutoffOptions {
  /** σ on the sphere. */
  sigmaKm?: number;
  /** σ elsewhere. */
  sigma?: number;
}

export interface GridBoxOptions {
  /** Li's l: the box reaches this many rows and columns each way. */
  halfWidth: number;
  /** Weighs the observations in the box by exp(−d² / 2σ²), with d and σ in grid points. By default all weigh 1. */
  sigma?: number;
  /** The box reaches this many levels up and down; 0 analyses level by level. By default it takes the whole column. */
  halfDepth?: number;
}

const length = z.number().positive().optional();
const cutoffShape = { cutoffKm: length, cutoff: length, verticalCutoff: length };

const cutoffSchema = z
  .strictObject(cutoffShape)
  .refine(({ cutoffKm, cutoff }) => (cutoffKm === undefined) !== (cutoff === undefined), {
    error: "expected either cutoffKm (on the sphere) or cutoff (in the unit of the coordinates)",
  });

const gaussianSchema = z
  .strictObject({ sigmaKm: length, sigma: length, ...cutoffShape })
  .refine(
    ({ sigmaKm, sigma, cutoffKm, cutoff }) =>
      (sigmaKm ?? sigma) !== undefined && ((sigmaKm ?? cutoffKm) === undefined) !== ((sigma ?? cutoff) === undefined),
    { error: "expected either sigmaKm with an optional cutoffKm, or sigma with an optional cutoff" },
  );

const gridBoxSchema = z.strictObject({
  halfWidth: z.int().min(1),
  sigma: length,
  halfDepth: z.int().min(0).optional(),
});

export const localizationSchema = componentOption(
  "localization",
  objectWith<Localization>("a localization, such as gaspariCohn(…)", "taper", "unit"),
);

function localization(taper: Taper, isKm: boolean, verticalCutoff: number | undefined): Localization {
  const verticalTaper: Taper | undefined =
    verticalCutoff === undefined ? undefined : { kind: "gaspari-cohn", cutoff: verticalCutoff };
  return { taper, verticalTaper, unit: isKm ? "km" : "coordinate" };
}

function compactLocalization(kind: "gaspari-cohn" | "box", owner: string, options: CutoffOptions): Localization {
  const { cutoffKm, cutoff, verticalCutoff } = parseOptions(owner, cutoffSchema, options);
  return localization({ kind, cutoff: Number(cutoffKm ?? cutoff) }, cutoffKm !== undefined, verticalCutoff);
}

/** The fifth-order taper of Gaspari & Cohn (1999). The cutoff is where it reaches zero: twice DART's half-width. */
export function gaspariCohn(options: CutoffOptions): Localization {
  return compactLocalization("gaspari-cohn", "gaspariCohn", options);
}
configurable(gaspariCohn, "localization", "gaspari-cohn", cutoffSchema);

/** Full weight up to and including the cutoff, and none beyond. */
export function box(options: CutoffOptions): Localization {
  return compactLocalization("box", "box", options);
}
configurable(box, "localization", "box", cutoffSchema);

/** Where the Gaspari–Cohn taper with a Gaussian's curvature ends, in units of σ. */
const GAUSSIAN_CUTOFF_SIGMAS = 2 * Math.sqrt(10 / 3);

/** exp(−d² / 2σ²) up to the cutoff, which is 3.65 σ by default. */
export function gaussian(options: GaussianOptions): Localization {
  const settings = parseOptions("gaussian", gaussianSchema, options);
  const sigma = Number(settings.sigmaKm ?? settings.sigma);
  const cutoff = settings.cutoffKm ?? settings.cutoff ?? GAUSSIAN_CUTOFF_SIGMAS * sigma;
  return localization({ kind: "gaussian", sigma, cutoff }, settings.sigmaKm !== undefined, settings.verticalCutoff);
}
configurable(gaussian, "localization", "gaussian", gaussianSchema);

/** Li's (2007) local patch: a square of 2l + 1 points a side on a global latitude-longitude grid. It ends at the poles. */
export function gridBox(options: GridBoxOptions): Localization {
  const { halfWidth: cutoff, sigma, halfDepth } = parseOptions("gridBox", gridBoxSchema, options);
  return {
    taper: { ...(sigma === undefined ? { kind: "box" } : { kind: "gaussian", sigma }), cutoff, square: true },
    verticalTaper: halfDepth === undefined ? undefined : { kind: "box", cutoff: halfDepth },
    unit: "grid",
  };
}
configurable(gridBox, "localization", "grid-box", gridBoxSchema);

/** Joins a localization to the positions of one analysis, refusing any that it cannot apply to. */
export function localize(
  { taper, verticalTaper, unit }: Localization,
  input: Pick<FilterInput, "stateLocations" | "observationLocations">,
): LocalizationProblem {
  const state = input.stateLocations ?? refuse("localization needs the locations of the state");
  const observations = input.observationLocations ?? refuse("localization needs the locations of the observations");
  const isSphere = state.geometry.kind === "sphere";
  if (isSphere && unit === "coordinate") refuse("localization on the sphere takes kilometres: use cutoffKm or sigmaKm");
  if (!isSphere && unit === "km")
    refuse("localization off the sphere takes the coordinates' unit: use cutoff or sigma");
  if (verticalTaper && !(state.vertical && observations.vertical)) {
    const option = unit === "grid" ? "halfDepth" : "verticalCutoff";
    refuse(`localization has a ${option}, but the state or the observations have no vertical coordinate`);
  }
  return { taper, verticalTaper, ...(unit === "grid" ? inGridIndices(state, observations) : { state, observations }) };
}
