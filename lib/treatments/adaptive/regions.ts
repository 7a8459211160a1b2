import { z } from "zod";
import { refuseLength } from "../../core/errors.js";
import type { Geometry, Locations } from "../../core/locations.js";

/** A box between two corners, edges included: [latitude, longitude] on the sphere. It may wrap round a periodic axis. */
export interface Region {
  from: readonly number[];
  to: readonly number[];
}

/** The name of what lies in no region. */
export const ELSEWHERE = "elsewhere";

export const regionsSchema = z
  .record(z.string().min(1), z.strictObject({ from: z.array(z.number()), to: z.array(z.number()) }))
  .refine((regions) => Object.keys(regions).length > 0 && !Object.hasOwn(regions, ELSEWHERE), {
    error: `expected at least one region, and none called "${ELSEWHERE}"`,
  });

function periodsOf(geometry: Geometry): readonly number[] {
  if (geometry.kind === "sphere") return [0, 360];
  return geometry.kind === "cartesian" ? geometry.periods : new Array(geometry.dimensions).fill(0);
}

function isBetween(coordinate: number, from: number, to: number, period: number): boolean {
  if (period === 0) return from <= coordinate && coordinate <= to;
  const pastStart = (value: number) => (((value - from) % period) + period) % period;
  return to - from >= period || pastStart(coordinate) <= pastStart(to);
}

/** For each point, the index of the first region that holds it, or the number of regions if none does. */
export function regionOfPoints(regions: Readonly<Record<string, Region>>, locations: Locations): Int32Array {
  const periods = periodsOf(locations.geometry);
  const axes = periods.length;
  for (const [name, { from, to }] of Object.entries(regions)) {
    if (from.length === axes && to.length === axes) continue;
    refuseLength(`adaptiveInflation.regions.${name}: "from" and "to" need one value a coordinate, ${axes} here`);
  }
  const boxes = Object.values(regions);
  return Int32Array.from({ length: locations.count }, (_, point) => {
    const index = boxes.findIndex(({ from, to }) =>
      periods.every((period, axis) =>
        isBetween(locations.coordinates[point * axes + axis], from[axis], to[axis], period),
      ),
    );
    return index < 0 ? boxes.length : index;
  });
}
