import { refuse } from "../core/errors.js";
import type { StateLocations } from "../core/locations.js";
import { type GriddedField, type HorizontalGrid, pointCountOf } from "../core/state/fields.js";
import { checkField } from "./check-field.js";
import { heightsOf } from "./levels.js";

/** One grid at one height, or at every height (NaN), and its first point among the locations. */
interface Layer {
  readonly grid: HorizontalGrid;
  readonly height: number;
  readonly start: number;
}

/**
 * Where each state element is. Elements at one place share a point, so that the LETKF solves there once: a whole column
 * of every field on a grid or, if `vertical`, one level of it. Heights are ln(pressure in Pa) or the axis's own values.
 */
export function gridLocations(fields: readonly GriddedField[], options: { vertical: boolean }): StateLocations {
  fields.forEach(checkField);
  const hasHeights = options.vertical && fields.some((field) => field.vertical);
  if (hasHeights) checkOneVerticalCoordinate(fields);
  const layers: Layer[] = [];
  const runs: { offset: number; layer: Layer }[] = [];
  let count = 0;
  for (const { grid, vertical, offset, size } of fields) {
    const points = pointCountOf(grid);
    const heights = hasHeights && vertical ? heightsOf(vertical) : new Float64Array(size / points).fill(Number.NaN);
    for (const [level, height] of heights.entries()) {
      let layer = layers.find((known) => known.grid === grid && Object.is(known.height, height));
      if (!layer) {
        layer = { grid, height, start: count };
        layers.push(layer);
        count += points;
      }
      runs.push({ offset: offset + level * points, layer });
    }
  }
  const coordinates = new Float64Array(2 * count);
  const vertical = hasHeights ? new Float64Array(count) : undefined;
  for (const { grid, height, start } of layers) {
    fillCoordinates(grid, coordinates.subarray(2 * start));
    vertical?.fill(height, start, start + pointCountOf(grid));
  }
  const pointOfElement = layers.length > 1 ? pointsOfElements(runs) : undefined;
  return { geometry: { kind: "sphere" }, count, coordinates, vertical, pointOfElement };
}

function checkOneVerticalCoordinate(fields: readonly GriddedField[]): void {
  const measure = ({ vertical }: GriddedField): string =>
    vertical?.kind === "pressure" ? "pressure" : `"${vertical?.units || vertical?.name}"`;
  const [first, ...rest] = fields.filter((field) => field.vertical);
  const other = rest.find((field) => measure(field) !== measure(first));
  if (!other) return;
  const kinds = [first, other].map((field) => `"${field.name}" has levels in ${measure(field)}`).join(" and ");
  refuse(`vertical localization needs one kind of level, but ${kinds}`);
}

function fillCoordinates(grid: HorizontalGrid, coordinates: Float64Array): void {
  const { latitudes, longitudes } = grid;
  const pointsPerLatitude = grid.kind === "rectilinear" ? longitudes.length : 1;
  for (let point = 0, count = pointCountOf(grid); point < count; point++) {
    coordinates[2 * point] = Math.max(-90, Math.min(90, latitudes[Math.floor(point / pointsPerLatitude)]));
    coordinates[2 * point + 1] = longitudes[point % longitudes.length];
  }
}

function pointsOfElements(runs: readonly { offset: number; layer: Layer }[]): Int32Array {
  const points = new Int32Array(runs.reduce((size, { layer }) => size + pointCountOf(layer.grid), 0));
  for (const { offset, layer } of runs) {
    for (let point = 0, count = pointCountOf(layer.grid); point < count; point++) {
      points[offset + point] = layer.start + point;
    }
  }
  return points;
}
