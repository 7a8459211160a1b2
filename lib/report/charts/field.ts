/** Contours of a gridded field. It is resampled over the frame first, so any spacing of the grid or axes will do. */

import type { Numbers } from "../../diagnostics/chart.js";
import { element } from "../markup.js";
import type { ColorLevels } from "./color-levels.js";
import { boxSwatch, type LegendEntry, MISSING_COLOR, type Point } from "./figure.js";
import type { Libraries } from "./libraries.js";
import type { Frame } from "./panel.js";

const SAMPLE_PIXELS = 3.5;

/** The grid's lines along one axis, by ascending pixel, each with its index in the data. */
export type GridLines = readonly { readonly pixel: number; readonly index: number }[];

export interface Field {
  readonly columns: GridLines;
  readonly rows: GridLines;
  readonly frame: Frame;
  valueAt(column: number, row: number): number;
}

export interface Contour {
  readonly level: number;
  /** Closed, around where the field is at the level or above. */
  readonly rings: readonly (readonly Point[])[];
}

export function gridLines(pixels: readonly number[]): GridLines {
  const lines = pixels.map((pixel, index) => ({ pixel, index })).filter(({ pixel }) => Number.isFinite(pixel));
  return lines.sort((first, second) => first.pixel - second.pixel);
}

export function fieldOf(values: Numbers, rowLength: number, columns: GridLines, rows: GridLines, frame: Frame): Field {
  const valueAt = (column: number, row: number) => values[rows[row].index * rowLength + columns[column].index];
  return { columns, rows, frame, valueAt };
}

/** The lines either side of a pixel, each with its weight in a linear interpolation. */
function neighbours(lines: GridLines, pixel: number): [line: number, weight: number][] {
  const after = lines.findIndex((line) => line.pixel > pixel);
  if (after <= 0) return [[after === 0 ? 0 : lines.length - 1, 1]];
  const share = (pixel - lines[after - 1].pixel) / (lines[after].pixel - lines[after - 1].pixel);
  return [
    [after - 1, 1 - share],
    [after, share],
  ];
}

/** Bilinear, among the corners that have a value. */
function interpolate(field: Field, across: [number, number][], down: [number, number][]): number {
  let sum = 0;
  let weights = 0;
  let first = Number.NaN;
  let isFlat = true;
  for (const [column, xWeight] of across) {
    for (const [row, yWeight] of down) {
      const value = field.valueAt(column, row);
      if (!Number.isFinite(value)) continue;
      if (Number.isNaN(first)) first = value;
      isFlat &&= value === first;
      sum += xWeight * yWeight * value;
      weights += xWeight * yWeight;
    }
  }
  // Rounding errors would speckle a flat region that lies exactly on a level.
  return isFlat ? first : sum / weights;
}

export function hasValueAt(field: Field, { x, y }: Point): boolean {
  const nearest = (lines: GridLines, pixel: number): number =>
    neighbours(lines, pixel).reduce((best, other) => (other[1] > best[1] ? other : best))[0];
  return Number.isFinite(field.valueAt(nearest(field.columns, x), nearest(field.rows, y)));
}

export function contoursOf(field: Field, levels: readonly number[], { contour }: Libraries): Contour[] {
  const { left, top, width, height } = field.frame;
  const [nx, ny] = [width, height].map((length) => Math.ceil(length / SAMPLE_PIXELS));
  // d3-contour puts sample i at i + 0.5.
  const pointAt = ([i, j]: number[]): Point => ({ x: left + (i * width) / nx, y: top + (j * height) / ny });
  const across = Array.from({ length: nx }, (_, i) => neighbours(field.columns, pointAt([i + 0.5, 0]).x));
  const down = Array.from({ length: ny }, (_, j) => neighbours(field.rows, pointAt([0, j + 0.5]).y));
  const samples = down.flatMap((rows) => across.map((columns) => interpolate(field, columns, rows)));
  const generator = contour.contours().size([nx, ny]);
  return levels.map((level) => {
    const rings = generator.contour(samples, level).coordinates.flat();
    return { level, rings: rings.map((ring) => ring.map(pointAt)) };
  });
}

/** Drops the points that lie within a tenth of a pixel of a straight line, which are most of them. */
export function pathOf(points: readonly Point[]): string {
  let last = points[0];
  const kept = points.filter((point, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return true;
    const area = (next.x - last.x) * (point.y - last.y) - (next.y - last.y) * (point.x - last.x);
    if (Math.abs(area) < 0.1 * Math.hypot(next.x - last.x, next.y - last.y)) return false;
    last = point;
    return true;
  });
  return `M${kept.map(({ x, y }) => `${Number(x.toFixed(1))} ${Number(y.toFixed(1))}`).join(" ")}`;
}

/** Each level is painted over the ones below it. */
export function drawFill({ frame }: Field, contours: readonly Contour[], { colors }: ColorLevels): string {
  const { left: x, top: y, width, height } = frame;
  const base = element("rect", { x, y, width, height, fill: colors[0] });
  const layers = contours.map(({ rings }, index) =>
    rings.length > 0 ? element("path", { d: rings.map(pathOf).join(""), fill: colors[index + 1] }) : "",
  );
  return element("g", { "aria-label": "field", "fill-rule": "evenodd" }, base, ...layers);
}

/** Grey over all that is nearer to a missing value than to any other. */
export function drawMissing(
  { columns, rows, frame, valueAt }: Field,
  label = "no value",
): { markup: string; legend: LegendEntry[] } {
  const edge = (lines: GridLines, at: number, start: number, length: number): string => {
    const middle =
      at === 0 ? start : at === lines.length ? start + length : (lines[at - 1].pixel + lines[at].pixel) / 2;
    return Math.min(start + length, Math.max(start, middle)).toFixed(1);
  };
  const x = (column: number): string => edge(columns, column, frame.left, frame.width);
  const y = (row: number): string => edge(rows, row, frame.top, frame.height);
  let d = "";
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < columns.length; column++) {
      const start = column;
      while (column < columns.length && !Number.isFinite(valueAt(column, row))) column++;
      if (column > start) d += `M${x(start)} ${y(row)}H${x(column)}V${y(row + 1)}H${x(start)}Z`;
    }
  }
  if (d === "") return { markup: "", legend: [] };
  const legend = [{ label, swatch: boxSwatch(MISSING_COLOR) }];
  return { markup: element("path", { d, fill: MISSING_COLOR }), legend };
}
