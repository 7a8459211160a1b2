/** What a state's geometry lets its covariance assume. */

import type { TreatmentSetup } from "../core/components/treatment.js";
import { refuse } from "../core/errors.js";
import type { SphericalFields } from "../core/kernels/covariance.js";

export const FORMS = ["spectral", "ring", "dense"] as const;
export type Form = (typeof FORMS)[number];

/** A dense root of this size takes 72 MB. */
export const LARGEST_DENSE_SIZE = 3000;

export interface Ring {
  readonly points: number;
  readonly fields: number;
}

export type Structure =
  ({ readonly form: "spectral" } & SphericalFields) | ({ readonly form: "ring" } & Ring) | { readonly form: "dense" };

export type StateDescription = Pick<TreatmentSetup, "size" | "model" | "locations">;

export function sphereOf({ model, size }: StateDescription): SphericalFields | undefined {
  if (!model?.sphericalFields) return undefined;
  const { grid, windLevels, scalars } = model.sphericalFields;
  const { truncation, latitudes, longitudes } = grid;
  const described = (2 * windLevels + scalars) * latitudes * longitudes;
  if (described !== size)
    refuse(`covariance: the sphericalFields of ${model.name} hold ${described} values, and its state ${size}`);
  return { grid: { truncation, latitudes, longitudes }, windLevels, scalars };
}

/** Whole fields on evenly spaced points of one periodic axis. */
export function ringOf({ locations, size }: StateDescription): (Ring & { spacing: number }) | undefined {
  if (locations?.geometry.kind !== "cartesian" || locations.pointOfElement || locations.vertical) return undefined;
  const { geometry, count: points, coordinates } = locations;
  const spacing = geometry.periods[0] / points;
  if (geometry.periods.length !== 1 || spacing === 0 || size % points !== 0) return undefined;
  const isEven = coordinates.every((x, point) => Math.abs(x - coordinates[0] - point * spacing) < 1e-6 * spacing);
  return isEven ? { points, fields: size / points, spacing } : undefined;
}

/** The form asked for, or else the first that suits the state. */
export function structureOf(state: StateDescription, form?: Form): Structure {
  const sphere = sphereOf(state);
  if (sphere && (form ?? "spectral") === "spectral") return { form: "spectral", ...sphere };
  const ring = ringOf(state);
  if (ring && (form ?? "ring") === "ring") return { form: "ring", points: ring.points, fields: ring.fields };
  if (form === "spectral") refuse('covariance: the spectral form needs a model with "sphericalFields"');
  if (form === "ring") refuse("covariance: the ring form needs evenly spaced locations on one periodic axis");
  if (state.size <= LARGEST_DENSE_SIZE) return { form: "dense" };
  refuse(
    `covariance: a dense matrix holds at most ${LARGEST_DENSE_SIZE} elements, and the state has ${state.size}. ` +
      'Give the model "sphericalFields", or give your own operatorCovariance',
  );
}
