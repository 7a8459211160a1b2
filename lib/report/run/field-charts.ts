import { capitalized } from "../../core/words.js";
import { type Chart, type ColorScale, fromZero, lineChart, type Marker, type Series } from "../../diagnostics/chart.js";
import type { PlotData, PlotDomain, PlotField } from "../../diagnostics/plot-data.js";
import { profilesOf } from "../../diagnostics/profiles.js";
import { counted } from "./labels.js";

/** A map takes about 100 kB of the file. */
export const MOST_FIELDS = 12;

type Grid = Extract<PlotDomain, { kind: "grid" }>;
type Line = Extract<PlotDomain, { kind: "line" }>;

export type Curve = Omit<Series, "x">;

export const isScalar = ({ domain }: Pick<PlotField, "domain">): boolean =>
  domain.kind === "line" && domain.positions.length === 1;

/** Those that get a figure of their own. Where there are too many, each variable keeps a few evenly spaced levels. */
export function drawnFields<Field extends Pick<PlotField, "domain" | "level">>(data: {
  fields: readonly Field[];
}): Field[] {
  const fields = data.fields.filter((field) => !isScalar(field));
  if (fields.length <= MOST_FIELDS) return fields;
  const { profiles, others } = profilesOf(fields);
  const length = Math.max(1, Math.floor((MOST_FIELDS - others.length) / Math.max(1, profiles.length)));
  const kept = profiles.flatMap(({ entries }) =>
    Array.from({ length }, (_, at) => entries[Math.floor(((at + 0.5) * entries.length) / length)]),
  );
  return fields.filter((field) => kept.includes(field) || others.includes(field)).slice(0, MOST_FIELDS);
}

/** How the fields of a section were made. */
export function samplingText(data: PlotData): string {
  const fields = drawnFields(data);
  const available = data.fields.filter((field) => !isScalar(field)).length;
  const omission = available > fields.length ? ` These are ${fields.length} of the ${available} fields.` : "";
  return `Time means over ${counted(data.samples, "evenly spaced scored cycle")}.${omission}`;
}

export function mapChart(
  data: Pick<PlotData, "stations">,
  grid: Grid,
  title: string,
  values: readonly number[],
  color: ColorScale,
): Chart {
  const columns = grid.longitudes.map((_, column) => column).sort((a, b) => grid.longitudes[a] - grid.longitudes[b]);
  return {
    kind: "map",
    title,
    latitudes: grid.latitudes,
    longitudes: columns.map((column) => grid.longitudes[column]),
    values: grid.latitudes.flatMap((_, row) => columns.map((column) => values[row * columns.length + column])),
    color,
    stations: data.stations.map(([lat, lon]) => ({ lat, lon })),
  };
}

/** Curves along a ring or a vector. Observed points are marked at zero, unless all are observed. */
export function profileChart(line: Line, title: string, label: string, curves: readonly Curve[]): Chart {
  const { positions, observed = [] } = line;
  const marked = observed.length < positions.length ? observed : [];
  const series = curves.map((curve) => ({ ...curve, x: positions }));
  const markers = marked.map((x): Marker => ({ x, y: 0, label: "Observed", symbol: "dot" }));
  return lineChart(title, capitalized(line.label), fromZero(label), series, { markers });
}

/** The value that all but a hundredth of the points are below, so that a few do not use up the colours. */
export function highValue(...fields: readonly (readonly number[])[]): number {
  const sorted = new Float64Array(([] as number[]).concat(...fields)).map(Math.abs).sort();
  return sorted[Math.floor(0.99 * sorted.length)] || sorted[sorted.length - 1] || 1;
}

export function signedScale(label: string, values: readonly number[]): ColorScale {
  const limit = highValue(values);
  return { label, scheme: "diverging", domain: [-limit, limit] };
}
