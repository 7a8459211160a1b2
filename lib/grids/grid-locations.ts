import { isDeepStrictEqual } from "node:util";
import { refuse } from "../core/errors.js";
import type { Geometry, StateLocations } from "../core/locations.js";
import { type Field, isGridded, pointCountOf } from "../core/state/fields.js";
import { checkField } from "./check-field.js";
import { heightsOf } from "./levels.js";

type Grid = NonNullable<Field["grid"]>;

/** One grid at one height, or at every height (NaN), and its first point among the locations. */
interface Layer {
  readonly grid: Grid;
  readonly height: number;
  readonly start: number;
}

/** The height of each level of a field, if it has any. */
function levelHeights(field: Field, fields: readonly Field[], logSigma = false): Float64Array | undefined {
  const { vertical } = field;
  if (vertical) return logSigma && vertical.kind === "sigma" ? vertical.values.map(Math.log) : heightsOf(vertical);
  const above = logSigma && fields.find((other) => other.vertical?.surfacePressure === field.name)?.vertical;
  return above ? Float64Array.of(Math.log(Math.max(...above.values))) : undefined;
}

/**
 * Where each state element is. Elements at one place share a point, so that the LETKF solves there once: a whole column
 * of every field on a grid or, if `vertical`, one level of it. Heights are ln(pressure in Pa) or the axis's own values.
 * With `logSigma`, those of σ levels are ln σ, and their surface pressure lies on the lowest.
 */
export function gridLocations(
  fields: readonly Field[],
  options: { vertical: boolean; logSigma?: boolean },
): StateLocations {
  fields.filter(isGridded).forEach(checkField);
  const hasHeights = options.vertical && fields.some((field) => field.vertical);
  if (hasHeights) checkOneVerticalCoordinate(fields);
  const layers: Layer[] = [];
  const runs: { offset: number; layer: Layer }[] = [];
  let count = 0;
  for (const field of fields) {
    const { grid = refuse(`"${field.name}" needs a grid, as the other fields have one`), offset, size } = field;
    const points = pointCountOf(grid);
    const heights = hasHeights ? levelHeights(field, fields, options.logSigma) : undefined;
    for (const [level, height] of (heights ?? new Float64Array(size / points).fill(Number.NaN)).entries()) {
      let layer = layers.find((known) => known.grid === grid && Object.is(known.height, height));
      if (!layer) {
        layer = { grid, height, start: count };
        layers.push(layer);
        count += points;
      }
      runs.push({ offset: offset + level * points, layer });
    }
  }
  const [{ grid: first }] = layers;
  if (first.kind === "points" && layers.length === 1 && !hasHeights) return first.locations;
  const geometry = geometryOf(first);
  if (layers.some(({ grid }) => !isDeepStrictEqual(geometryOf(grid), geometry)))
    refuse("the grids of a state must lie in one geometry");
  const axes = first.kind === "points" ? first.locations.coordinates.length / first.locations.count : 2;
  const coordinates = new Float64Array(axes * count);
  const vertical = hasHeights ? new Float64Array(count) : undefined;
  for (const { grid, height, start } of layers) {
    fillCoordinates(grid, coordinates.subarray(axes * start));
    vertical?.fill(height, start, start + pointCountOf(grid));
  }
  const pointOfElement = layers.length > 1 ? pointsOfElements(runs) : undefined;
  return { geometry, count, coordinates, ...(vertical && { vertical }), ...(pointOfElement && { pointOfElement }) };
}

const geometryOf = (grid: Grid): Geometry => (grid.kind === "points" ? grid.locations.geometry : { kind: "sphere" });

function checkOneVerticalCoordinate(fields: readonly Field[]): void {
  const measure = ({ vertical }: Field): string =>
    vertical?.kind === "pressure" ? "pressure" : `"${vertical?.units || vertical?.name}"`;
  const [first, ...rest] = fields.filter((field) => field.vertical);
  const other = rest.find((field) => measure(field) !== measure(first));
  if (!other) return;
  const kinds = [first, other].map((field) => `"${field.name}" has levels in ${measure(field)}`).join(" and ");
  refuse(`vertical localization needs one kind of level, but ${kinds}`);
}

function fillCoordinates(grid: Grid, coordinates: Float64Array): void {
  if (grid.kind === "points") {
    coordinates.set(grid.locations.coordinates);
    return;
  }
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
