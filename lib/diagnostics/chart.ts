/** What a report holds, as plain data. Every string is shown as text, never read as markup. */

/** Values that are not finite are missing: a gap in a line, an empty cell in a field. */
export type Numbers = ArrayLike<number>;

export interface Axis {
  /** With the units, such as "Time (days)". */
  readonly label: string;
  /** Values that are not positive are left out. */
  readonly log?: boolean;
  /** The ends of the axis; what lies outside is clipped. Default: the range of the data. */
  readonly domain?: readonly [number, number];
  /** Whether the default range takes in zero. */
  readonly zero?: boolean;
  /** Names of the positions 0, 1, 2… for an axis of categories. */
  readonly categories?: readonly string[];
}

export interface Series {
  readonly label: string;
  readonly x: Numbers;
  readonly y: Numbers;
  /** An interval around y: shaded for a line, error bars where the series has `points`. */
  readonly band?: { readonly low: Numbers; readonly high: Numbers };
  readonly dashed?: boolean;
  /** Dots on the line, or dots alone. */
  readonly points?: boolean | "only";
  /** A thin, pale line, such as the raw values under a running mean. */
  readonly faint?: boolean;
  /** An index into the palette, so that related series share a colour. Default: the series' position. */
  readonly color?: number;
}

/** A vertical line at `x`, or a horizontal one at `y`. */
export type ReferenceLine = { readonly label?: string } & ({ readonly x: number } | { readonly y: number });

/** Markers with the same label share an entry in the legend. */
export interface Marker {
  readonly x: number;
  /** Not finite for a point with no value, such as a blow-up: it is drawn on the top edge. */
  readonly y: number;
  readonly label: string;
  readonly symbol: "star" | "cross" | "triangle" | "circle" | "dot";
}

export interface ColorScale {
  /** With the units, such as "RMS error (K)". */
  readonly label: string;
  /** A diverging scale is symmetric about 0. Default: sequential. */
  readonly scheme?: "sequential" | "diverging";
  /** The range to divide into levels, so that charts can share a scale. Default: the range of the data. */
  readonly domain?: readonly [number, number];
  /** The levels themselves, ascending. They need not be evenly spaced. */
  readonly levels?: readonly number[];
}

export interface LinesChart {
  readonly kind: "lines";
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly references?: readonly ReferenceLine[];
  /** Ranges of x to shade behind the lines, such as the spin-up. */
  readonly shades?: readonly { readonly from: number; readonly to: number; readonly label?: string }[];
  readonly markers?: readonly Marker[];
}

export interface BarsChart {
  readonly kind: "bars";
  readonly x: { readonly label: string; readonly categories: readonly string[] };
  readonly y: Pick<Axis, "label" | "domain">;
  /** A value for each category. Several series stand side by side. */
  readonly series: readonly { readonly label: string; readonly values: Numbers; readonly color?: number }[];
  readonly references?: readonly { readonly y: number; readonly label?: string }[];
}

/** Values on a rectangular grid, whose coordinates need not be evenly spaced or ascending. */
export interface GridChart {
  readonly x: Axis & { readonly values: Numbers };
  readonly y: Axis & { readonly values: Numbers };
  /** Row after row: `values[iy * x.values.length + ix]`. */
  readonly values: Numbers;
  readonly color: ColorScale;
  /** What the legend calls the grey of missing values; empty for no entry. Default: "no value". */
  readonly missingLabel?: string;
  readonly markers?: readonly Marker[];
}

/** Filled contours with labelled levels. Each axis needs two values or more. */
export interface ContourChart extends GridChart {
  readonly kind: "contour";
  /** A second field on the same grid, as dashed contours. */
  readonly overlay?: { readonly label: string; readonly values: Numbers; readonly levels?: readonly number[] };
}

/** One cell for each value, all of one size. Small grids have their values printed. */
export interface HeatmapChart extends GridChart {
  readonly kind: "heatmap";
}

export interface MapChart {
  readonly kind: "map";
  /** Degrees north, in either order. */
  readonly latitudes: Numbers;
  /** Degrees east, ascending. A grid that goes round the globe is joined up. */
  readonly longitudes: Numbers;
  /** Row after row: `values[latitude * longitudes.length + longitude]`. */
  readonly values: Numbers;
  readonly color: ColorScale;
  readonly stations?: readonly { readonly lat: number; readonly lon: number }[];
}

export type Chart = { readonly title: string; readonly caption?: string } & (
  | LinesChart
  | BarsChart
  | ContourChart
  | MapChart
  | HeatmapChart
);

/** An axis may be given by its label alone. */
export function lineChart(
  title: string,
  x: Axis | string,
  y: Axis | string,
  series: readonly Series[],
  more?: Partial<Extract<Chart, LinesChart>>,
): Extract<Chart, LinesChart> {
  const axisOf = (axis: Axis | string): Axis => (typeof axis === "string" ? { label: axis } : axis);
  return { kind: "lines", title, x: axisOf(x), y: axisOf(y), series, ...more };
}

export const fromZero = (label: string): Axis => ({ label, zero: true });

/** 1, 2, 3… for each entry of a list. */
export const numbersOf = (list: ArrayLike<unknown>): number[] => Array.from(list, (_, at) => at + 1);
