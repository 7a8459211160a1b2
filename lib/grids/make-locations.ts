import { z } from "zod";
import { refuse, refuseLength } from "../core/errors.js";
import type { Geometry, StateLocations } from "../core/locations.js";
import { numbersSchema } from "../core/numbers.js";
import { parseOptions } from "../core/options.js";

export interface PointOptions {
  /** A vertical coordinate a point, such as ln(pressure). NaN marks a point that belongs to every height. */
  vertical?: ArrayLike<number>;
  /** For a state: the point of each element. By default the state is whole fields, one after another. */
  pointOfElement?: ArrayLike<number>;
}

export interface SphereLocationOptions extends PointOptions {
  /** Degrees north, one a point. */
  lat: ArrayLike<number>;
  /** Degrees east, in either convention. */
  lon: ArrayLike<number>;
}

export interface CartesianLocationOptions extends PointOptions {
  x: ArrayLike<number>;
  y?: ArrayLike<number>;
  z?: ArrayLike<number>;
  /** The length at which each axis wraps round; 0 for one that does not. None wraps by default. */
  periods?: readonly number[];
}

const pointShape = {
  vertical: numbersSchema(
    "a finite number or NaN",
    (value) => Number.isFinite(value) || Number.isNaN(value),
  ).optional(),
  pointOfElement: numbersSchema("a point's index", (value) => Number.isInteger(value) && value >= 0).optional(),
};
const sphereSchema = z.strictObject({
  lat: numbersSchema("a latitude from -90 to 90", (value) => Math.abs(value) <= 90),
  lon: numbersSchema("a longitude from -360 to 360", (value) => Math.abs(value) <= 360),
  ...pointShape,
});
const cartesianSchema = z
  .strictObject({
    x: numbersSchema(),
    y: numbersSchema().optional(),
    z: numbersSchema().optional(),
    periods: z.array(z.number().min(0)).optional(),
    ...pointShape,
  })
  .refine((axes) => axes.y || !axes.z, { error: "z needs y" });

function assemble(
  owner: string,
  geometry: Geometry,
  axes: readonly Float64Array[],
  { vertical, pointOfElement }: { vertical?: Float64Array; pointOfElement?: Float64Array },
): StateLocations {
  const count = axes[0].length;
  const lengths = [...axes, ...(vertical ? [vertical] : [])].map((axis) => axis.length);
  if (lengths.some((length) => length !== count)) {
    refuseLength(`${owner}: each coordinate needs one value a point, but their lengths are ${lengths.join(", ")}`);
  }
  const stray = pointOfElement?.findIndex((point) => point >= count) ?? -1;
  if (stray >= 0) {
    refuse(`${owner}.pointOfElement.${stray}: there is no point ${pointOfElement?.[stray]} among ${count}`);
  }
  const coordinates = new Float64Array(count * axes.length);
  for (const [axis, values] of axes.entries()) {
    for (let point = 0; point < count; point++) coordinates[point * axes.length + axis] = values[point];
  }
  return {
    geometry,
    count,
    coordinates,
    ...(vertical && { vertical }),
    ...(pointOfElement && { pointOfElement: Int32Array.from(pointOfElement) }),
  };
}

/** Points on the Earth, for a state or for observations. Distances are in km. */
export function sphereLocations(options: SphereLocationOptions): StateLocations {
  const { lat, lon, ...rest } = parseOptions("sphereLocations", sphereSchema, options);
  return assemble("sphereLocations", { kind: "sphere" }, [lat, lon], rest);
}

/** Points on a line, a ring, a plane or in a box. Distances are in the unit of the coordinates. */
export function cartesianLocations(options: CartesianLocationOptions): StateLocations {
  const settings = parseOptions("cartesianLocations", cartesianSchema, options);
  const axes = [settings.x, settings.y, settings.z].filter((axis) => axis !== undefined);
  const periods = settings.periods ?? axes.map(() => 0);
  if (periods.length !== axes.length) {
    refuseLength(`cartesianLocations.periods: expected one for each of ${axes.length} axes, got ${periods.length}`);
  }
  return assemble("cartesianLocations", { kind: "cartesian", periods }, axes, settings);
}
