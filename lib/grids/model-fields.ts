/** Any model's fields: those that it states, or those that its `locations` and `variables` imply. */

import { isDeepStrictEqual } from "node:util";
import type { DescribedState } from "../core/components/model.js";
import type { StateLocations } from "../core/locations.js";
import { type Field, pointCountOf, sizeOfFields } from "../core/state/fields.js";
import { variablesOfFields } from "../core/state/views.js";

/** Rows and columns, if the points go along each latitude in turn. */
function gridOf(locations: StateLocations): NonNullable<Field["grid"]> {
  const { count, coordinates } = locations;
  if (locations.geometry.kind !== "sphere") return { kind: "points", locations };
  let columns = 1;
  while (columns < count && coordinates[2 * columns] === coordinates[0]) columns++;
  const latitudes = new Float64Array(Math.ceil(count / columns)).map((_, row) => coordinates[2 * row * columns]);
  const longitudes = new Float64Array(columns).map((_, column) => coordinates[2 * column + 1]);
  const gridValue = (index: number): number =>
    index % 2 === 0 ? latitudes[Math.floor(index / 2 / columns)] : longitudes[(index >> 1) % columns];
  const isRegular = count % columns === 0 && coordinates.every((degrees, index) => degrees === gridValue(index));
  return isRegular ? { kind: "rectilinear", latitudes, longitudes } : { kind: "points", locations };
}

/** The description of any model's state. A field that cannot be placed has no grid. */
export function fieldsOf({ size, stateFields, locations, variables }: DescribedState): readonly Field[] {
  const grid = locations && !locations.pointOfElement ? gridOf(locations) : undefined;
  const points = grid ? pointCountOf(grid) : 0;
  const isRenamed = (fields: readonly Field[]) =>
    !fields.some(({ vertical }) => vertical) && !isDeepStrictEqual(variables, variablesOfFields(fields));
  if (stateFields && sizeOfFields(stateFields) === size && !isRenamed(stateFields)) {
    // Locations that are stated over a description move its fields.
    const own = stateFields[0].grid;
    const isMoved = own && pointCountOf(own) === points && !isDeepStrictEqual(placesOf(own), placesOf(grid));
    return isMoved ? stateFields.map((field) => ({ ...field, grid })) : stateFields;
  }
  return (variables ?? [{ name: "state", offset: 0, size }]).map((variable) =>
    variable.size === points && variable.offset % points === 0 ? { ...variable, grid } : variable,
  );
}

const placesOf = (grid: Field["grid"]) =>
  grid?.kind === "points" ? grid.locations : [grid?.latitudes, grid?.longitudes];
