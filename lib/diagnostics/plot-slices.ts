import type { DiagnosticSetup } from "../core/components/diagnostic.js";
import { variablesOf } from "../core/components/model.js";
import { type LayoutVariable, layoutOf, placedVariables } from "../core/state/layout.js";
import { type Axis, axesOf, isVertical, levelLabels, placeOf } from "./columns.js";
import type { PlotPlace } from "./plot-data.js";

/** A figure shows no more than this, so a finer axis is kept at every second point, or third, and so on. */
const MOST_ROWS = 128;
const MOST_COLUMNS = 256;
const MOST_LINE_POINTS = 2000;
/** Of more levels than this, evenly spaced ones are kept. */
const MOST_LEVELS = 8;

/** The part of the state that one figure shows. */
export interface PlotSlice extends PlotPlace {
  /** The state element at each point of the domain. */
  readonly elements: Int32Array;
}

/** Seven digits are more than a figure shows, and halve the stored size. */
export const rounded = (value: number): number => Number(value.toPrecision(7));

/** A state's values at the points of a slice. */
export const valuesAt = (elements: Int32Array, state: Float64Array): number[] =>
  Array.from(elements, (element) => rounded(state[element]));

function thinned(length: number, most: number): number[] {
  const step = Math.ceil(length / most);
  return Array.from({ length: Math.ceil(length / step) }, (_, index) => index * step);
}

const coordinate = (axis: Axis, index: number): number => axis.values?.[index] ?? index;

/** Combinations of the indices of the axes that a figure does not show. */
function levelsOf(axes: readonly Axis[]): { labels: string[]; offset: number; index: number }[] {
  const count = axes.reduce((product, { length }) => product * length, 1);
  return thinned(count, MOST_LEVELS).map((level) => {
    const labels: string[] = [];
    let offset = 0;
    let rest = level;
    for (const axis of axes.toReversed()) {
      const index = rest % axis.length;
      rest = Math.floor(rest / axis.length);
      offset += index * axis.stride;
      labels.unshift(levelLabels(axis)[index]);
    }
    return { labels, offset, index: level };
  });
}

type Shape = Pick<PlotSlice, "domain" | "elements">;

function gridShape(north: Axis, east: Axis, offset: number): Shape {
  const rows = thinned(north.length, MOST_ROWS);
  const columns = thinned(east.length, MOST_COLUMNS);
  const elements = rows.flatMap((row) => columns.map((column) => offset + row * north.stride + column * east.stride));
  const latitudes = rows.map((row) => coordinate(north, row));
  const longitudes = columns.map((column) => coordinate(east, column));
  return { domain: { kind: "grid", latitudes, longitudes }, elements: Int32Array.from(elements) };
}

function lineShape(axis: Axis, offset: number, observedElements?: ReadonlySet<number>): Shape {
  const indices = thinned(axis.length, MOST_LINE_POINTS);
  const elements = Int32Array.from(indices, (index) => offset + index * axis.stride);
  const positions = indices.map((index) => coordinate(axis, index));
  const observed = observedElements && positions.filter((_, point) => observedElements.has(elements[point]));
  const label = axis.values && axis.units ? `${axis.name} (${axis.units})` : axis.name;
  return { domain: { kind: "line", label, positions, ...(observed && { observed }) }, elements };
}

function slicesOf(
  { name, units = "" }: Omit<LayoutVariable, "dimensions">,
  axes: readonly Axis[],
  offset: number,
  observed?: ReadonlySet<number>,
): PlotSlice[] {
  const [north, east] = ["degrees_north", "degrees_east"].map((unit) =>
    axes.find((axis) => axis.units === unit && axis.values && axis.length > 1),
  );
  const along = axes.at(-1) ?? { name: "element", length: 1, stride: 1 };
  const shown = north && east ? [north, east] : [along];
  const hidden = axes.filter((axis) => !shown.includes(axis));
  const vertical = north && east && hidden.length === 1 && isVertical(hidden[0]) && hidden[0];
  return levelsOf(hidden).map((level) => ({
    name: [name, ...level.labels].join(", "),
    units,
    ...(vertical && { level: placeOf(name, vertical, level.index) }),
    ...(north && east
      ? gridShape(north, east, offset + level.offset)
      : lineShape(along, offset + level.offset, observed)),
  }));
}

/** A map for each variable and level on a latitude–longitude grid; for any other, a line along its last dimension. */
export function plotSlices(setup: Pick<DiagnosticSetup, "model" | "observedElements">): PlotSlice[] {
  const { model, observedElements } = setup;
  const observed = observedElements && new Set(observedElements);
  if (!model.layout) {
    return variablesOf(model)
      .filter(({ size }) => size > 0)
      .flatMap((variable) =>
        slicesOf(variable, axesOf([{ name: "element", length: variable.size }]), variable.offset, observed),
      );
  }
  return placedVariables(layoutOf(model)).flatMap(({ offset, ...variable }) => {
    // The model's own spelling of a unit is for people, and the layout's for files.
    const units = model.variables?.find((each) => each.offset === offset)?.units || variable.units;
    return slicesOf({ name: variable.name, units }, axesOf(variable.dimensions), offset, observed);
  });
}
