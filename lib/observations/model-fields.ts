import type { Model } from "../core/components/model.js";
import { refuse } from "../core/errors.js";
import type { GriddedField, RectilinearGrid, VerticalAxis } from "../core/state/fields.js";

/** The rows and columns of a model whose points go along each latitude in turn. */
function gridOf(model: Model): RectilinearGrid {
  const { locations } = model;
  if (locations?.geometry.kind !== "sphere")
    refuse(
      `observations from a file need a model on a latitude-longitude grid, but ${model.name} has no locations on the sphere`,
    );
  if (locations.pointOfElement)
    refuse(
      `observations from a file need a model on a latitude-longitude grid, but ${model.name} is not whole fields, one after another`,
    );
  const { count, coordinates } = locations;
  let columns = 1;
  while (columns < count && coordinates[2 * columns] === coordinates[0]) columns++;
  const latitudes = Float64Array.from(
    { length: Math.ceil(count / columns) },
    (_, row) => coordinates[2 * row * columns],
  );
  const longitudes = Float64Array.from({ length: columns }, (_, column) => coordinates[2 * column + 1]);
  const gridValue = (index: number): number =>
    index % 2 === 0 ? latitudes[Math.floor(index / 2 / columns)] : longitudes[(index >> 1) % columns];
  if (count % columns !== 0 || coordinates.some((degrees, index) => degrees !== gridValue(index))) {
    refuse(
      `observations from a file need a model on a latitude-longitude grid, but ${model.name} has points that are not rows of latitude, each with the same longitudes`,
    );
  }
  return { kind: "rectilinear", latitudes, longitudes };
}

function twoLevelFields(grid: RectilinearGrid, points: number): GriddedField[] {
  const values = Float64Array.of(750, 250);
  const vertical: VerticalAxis = { name: "level", values, units: "hPa", kind: "pressure", pascalsPerUnit: 100 };
  return [
    { name: "u", grid, vertical, offset: 0, size: 2 * points },
    { name: "v", grid, vertical, offset: 2 * points, size: 2 * points },
    { name: "theta", grid, offset: 4 * points, size: points },
  ];
}

/** A model's state as fields that can be interpolated to observations. */
export function fieldsOf(model: Model): GriddedField[] {
  const grid = gridOf(model);
  const points = grid.latitudes.length * grid.longitudes.length;
  if ("twoLevel" in model) return twoLevelFields(grid, points);
  if (!model.variables)
    refuse(
      `observations from a file need a model on a latitude-longitude grid, but ${model.name} has no "variables" to name its fields`,
    );
  const misfit = model.variables.find(({ offset, size }) => size !== points || offset % points !== 0);
  if (misfit)
    refuse(
      `observations from a file need a model on a latitude-longitude grid, but ${model.name} has a variable "${misfit.name}" that is not one field of its ${points} points`,
    );
  return model.variables.map((variable) => ({ ...variable, grid }));
}
