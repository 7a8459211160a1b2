/** Parts of the state, such as a boundary or the upper levels, where a blend has another weight. */

import { z } from "zod";
import type { TreatmentSetup } from "../../core/components/treatment.js";
import { refuse } from "../../core/errors.js";
import { pointOf, type StateLocations } from "../../core/locations.js";
import { suggestName } from "../../core/nearest-name.js";

const COORDINATES = ["latitude", "longitude", "x", "y", "z", "vertical"] as const;

export interface BlendZone {
  /** The model's variables that it covers. Default: all. */
  variables?: readonly string[];
  /** It sets in along half a cosine between `from` and `to`, and holds in full beyond `to`. Default: everywhere. */
  ramp?: { coordinate: (typeof COORDINATES)[number]; from: number; to: number };
  /** β within it. Default 0: the external perturbations alone. */
  weight?: number;
}

export const zoneSchema = z
  .strictObject({
    variables: z.array(z.string()).min(1).optional(),
    ramp: z
      .strictObject({ coordinate: z.enum(COORDINATES), from: z.number(), to: z.number() })
      .refine(({ from, to }) => from !== to, { error: '"from" and "to" must differ, to tell which side is meant' })
      .optional(),
    weight: z.number().min(0).max(1).default(0),
  })
  .refine(({ variables, ramp }) => variables || ramp, { error: 'expected "variables", "ramp" or both' });

type Zone = z.output<typeof zoneSchema>;

/** Each coordinate that the points have, as a function of the point. */
function coordinatesOf({ geometry, count, coordinates, vertical }: StateLocations) {
  const dimensions = coordinates.length / count;
  const names = geometry.kind === "sphere" ? ["latitude", "longitude"] : ["x", "y", "z"].slice(0, dimensions);
  const readers = new Map(names.map((name, axis) => [name, (point: number) => coordinates[point * dimensions + axis]]));
  return vertical ? readers.set("vertical", (point) => vertical[point]) : readers;
}

/** From 0 outside the zone to 1 within it, for an element. */
function depthIn({ ramp }: Zone, owner: string, locations?: StateLocations): (element: number) => number {
  if (!ramp) return () => 1;
  if (!locations) refuse(`${owner}: a ramp needs the locations of the state`);
  const readers = coordinatesOf(locations);
  const known = [...readers.keys()].join(", ");
  const read = readers.get(ramp.coordinate);
  if (!read) refuse(`${owner}: the state has no "${ramp.coordinate}"; its coordinates are ${known}`);
  return (element) => {
    const position = read(pointOf(locations, element));
    // A point that belongs to every height has none, and stays outside.
    if (Number.isNaN(position)) return 0;
    const fraction = Math.min(Math.max((position - ramp.from) / (ramp.to - ramp.from), 0), 1);
    return (1 - Math.cos(Math.PI * fraction)) / 2;
  };
}

function spansOf({ variables: names }: Zone, owner: string, { model, size }: TreatmentSetup) {
  if (!names) return [{ offset: 0, size }];
  const variables = model?.variables ?? refuse(`${owner}: there is no model with "variables" to choose from`);
  const known = variables.map(({ name }) => name);
  return [...new Set(names)].map(
    (name) =>
      variables[known.indexOf(name)] ?? refuse(`${owner}: unknown variable "${name}". ${suggestName(name, known)}`),
  );
}

/** Moves the weight of each element towards that of each zone that covers it, in the zones' order. */
export function applyZones(weights: Float64Array, zones: readonly Zone[], setup: TreatmentSetup): void {
  for (const [index, zone] of zones.entries()) {
    const owner = `etkfRescaling.blend.zones.${index}`;
    const depthOf = depthIn(zone, owner, setup.locations);
    let isEmpty = true;
    for (const { offset, size } of spansOf(zone, owner, setup)) {
      for (let element = offset; element < offset + size; element++) {
        const depth = depthOf(element);
        weights[element] = (1 - depth) * weights[element] + depth * zone.weight;
        isEmpty &&= depth === 0;
      }
    }
    if (isEmpty) refuse(`${owner}: no element of the state lies in it`);
  }
}
