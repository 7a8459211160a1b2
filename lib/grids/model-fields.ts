/** Any model's fields: those that it states, or those that its other views imply. */

import { isDeepStrictEqual } from "node:util";
import type { DescribedState } from "../core/components/model.js";
import { EnsdaError } from "../core/errors.js";
import type { StateLocations } from "../core/locations.js";
import { type Field, pointCountOf, sizeOfFields } from "../core/state/fields.js";
import { type PlacedVariable, placedVariables, type StateLayout } from "../core/state/layout.js";
import { variablesOfFields } from "../core/state/views.js";
import { type FieldOptions, placeFields } from "./describe-state.js";
import { gridLocations } from "./grid-locations.js";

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

/** A variable that is stored by latitude and then longitude, perhaps on levels. Any other gets no grid. */
function fieldOptionsOf({ name, units, standardName, dimensions }: PlacedVariable): FieldOptions {
  const [east, north, level, ...others] = dimensions.toReversed();
  const isGrid = north?.units === "degrees_north" && east.units === "degrees_east" && others.length === 0;
  if (!isGrid || !north.values || !east.values) return { name };
  const vertical = level && {
    name: level.name,
    values: level.values ?? Array.from({ length: level.length }, (_, at) => at + 1),
    units: level.values ? level.units : "level",
  };
  return { name, units, standardName, grid: { latitudes: north.values, longitudes: east.values }, vertical };
}

const placedLayouts = new WeakMap<StateLayout, { fields: Field[]; locations: StateLocations }>();

/** What a layout implies where nothing else places the state, if all of its variables are on such grids. */
function placedByLayout({ size, layout, locations }: DescribedState) {
  if (locations || !layout) return undefined;
  try {
    if (!placedLayouts.has(layout)) {
      const fields = placeFields(placedVariables(layout).map(fieldOptionsOf));
      placedLayouts.set(layout, { fields, locations: gridLocations(fields, { vertical: true }) });
    }
  } catch (error) {
    // Such a layout still serves for files. What needs locations says that there are none.
    if (!(error instanceof EnsdaError)) throw error;
  }
  const placed = placedLayouts.get(layout);
  return placed && sizeOfFields(placed.fields) === size ? placed : undefined;
}

/** The locations that a model states, or else those of its layout. */
export const locationsOfModel = (model: DescribedState): StateLocations | undefined =>
  model.locations ?? placedByLayout(model)?.locations;

/** For a run. Locations change what some treatments do, so a layout lends its own only to a filter that needs them. */
export const locationsForFilter = (model: DescribedState, filter: { localization?: unknown }) =>
  filter.localization ? locationsOfModel(model) : model.locations;

/** The description of any model's state. A field that cannot be placed has no grid. */
export function fieldsOf(model: DescribedState): readonly Field[] {
  const { size, stateFields, locations, variables } = model;
  const placed = placedByLayout(model);
  if (placed) return placed.fields;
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
