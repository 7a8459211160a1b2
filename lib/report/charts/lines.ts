import type { Markish } from "@observablehq/plot";
import type { LinesChart, Marker, ReferenceLine, Series } from "../../diagnostics/chart.js";
import { element } from "../markup.js";
import { colorOf, type Drawing, drawMarkers, type LegendEntry, markerLegend, PALETTE_SIZE } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { drawPanel } from "./panel.js";
import { canShow, scaleOf } from "./scale.js";

const REFERENCE_COLOR = "#444";
const SHADE_STYLE = { fill: "#000", opacity: 0.08 };
const REFERENCE_DASHES = ["2 3", "8 3 2 3", "10 4"];

function styleOf({ color, dashed, faint, x }: Series, index: number) {
  // Once the palette runs out, dots tell the repeated colours apart.
  const isRepeat = color === undefined && index >= PALETTE_SIZE;
  return {
    stroke: colorOf(color ?? index),
    strokeWidth: faint ? 1 : x.length > 300 ? 1.3 : 2,
    strokeOpacity: faint ? 0.35 : 1,
    strokeDasharray: dashed ? "6 4" : isRepeat ? "1 4" : undefined,
  };
}

function seriesMarks(series: Series, index: number, chart: LinesChart, { plot }: Libraries): Markish[] {
  const shown = (axis: "x" | "y", values: ArrayLike<number>): number[] =>
    Array.from(values, (value) => (canShow(chart[axis], value) ? value : Number.NaN));
  const [x, y] = [shown("x", series.x), shown("y", series.y)];
  const style = styleOf(series, index);
  const marks: Markish[] = [];
  if (series.band) {
    const ends = { x, y1: shown("y", series.band.low), y2: shown("y", series.band.high), clip: true };
    if (series.points) marks.push(plot.ruleX(x, { ...ends, stroke: style.stroke, strokeWidth: 1.5 }));
    else marks.push(plot.areaY(x, { ...ends, fill: style.stroke, fillOpacity: 0.18 }));
  }
  if (series.points !== "only") marks.push(plot.line(x, { x, y, ...style, clip: true }));
  // A value between two gaps makes no line.
  const isAlone = (at: number): boolean => !Number.isFinite(y[at - 1]) && !Number.isFinite(y[at + 1]);
  const dots = y.map((value, at) => (series.points || isAlone(at) ? value : Number.NaN));
  const fill = series.dashed ? "#fff" : style.stroke;
  return [
    ...marks,
    plot.dot(x, { x, y: dots, r: 3, fill, stroke: style.stroke, opacity: style.strokeOpacity, clip: true }),
  ];
}

function seriesEntry(series: Series, index: number): LegendEntry {
  const { stroke, strokeOpacity, strokeDasharray } = styleOf(series, index);
  const style = { stroke, "stroke-width": 2, opacity: strokeOpacity };
  const line = element("path", { d: "M-11 0H11", ...style, "stroke-dasharray": strokeDasharray });
  const dot = element("circle", { r: 3, ...style, fill: series.dashed ? "#fff" : stroke });
  return { label: series.label, swatch: (series.points === "only" ? "" : line) + (series.points ? dot : "") };
}

const dashesOf = (index: number): string => REFERENCE_DASHES[index % REFERENCE_DASHES.length];

export function referenceMarks(references: readonly ReferenceLine[], { plot }: Libraries): Markish[] {
  return references.map((line, index) => {
    const style = { stroke: REFERENCE_COLOR, strokeWidth: 1.3, strokeDasharray: dashesOf(index), clip: true };
    return "x" in line ? plot.ruleX([line.x], style) : plot.ruleY([line.y], style);
  });
}

/** Named in the legend, where no curve can hide the name. */
export function referenceLegend(references: readonly ReferenceLine[]): LegendEntry[] {
  return references.map((line, index) => {
    const style = { stroke: REFERENCE_COLOR, "stroke-width": 1.3, "stroke-dasharray": dashesOf(index) };
    return { label: line.label ?? "", swatch: element("path", { d: "x" in line ? "M0-8V8" : "M-11 0H11", ...style }) };
  });
}

export function drawLines(chart: LinesChart, libraries: Libraries): Drawing {
  const { series, references = [], markers = [], shades = [] } = chart;
  const others = [...references, ...markers];
  const xs = [...series.map(({ x }) => x), others.flatMap((each) => ("x" in each ? [each.x] : []))];
  const ys = [
    ...series.flatMap(({ y, band }) => (band ? [y, band.low, band.high] : [y])),
    others.flatMap((each) => ("y" in each ? [each.y] : [])),
  ];
  const joined = (lists: ArrayLike<number>[]): number[] => lists.flatMap((list) => Array.from(list));
  const hasPoints = markers.length > 0 || series.some(({ points }) => points);
  const x = scaleOf(chart.x, joined(xs), hasPoints || chart.x.categories ? 0.04 : 0, libraries);
  const y = scaleOf(chart.y, joined(ys), 0.05, libraries);
  const [y1, y2] = y.domain;
  const marks = [
    libraries.plot.rect([...shades], { x1: "from", x2: "to", y1: () => y1, y2: () => y2, ...SHADE_STYLE, clip: true }),
    ...series.flatMap((each, index) => seriesMarks(each, index, chart, libraries)),
    ...referenceMarks(references, libraries),
  ];
  const panel = drawPanel({ x, y, marks, grid: true }, libraries);
  const { top } = panel.frame;
  const place = (marker: Marker) => ({
    x: panel.x.apply(marker.x),
    y: Number.isFinite(marker.y) ? Math.max(top, panel.y.apply(marker.y)) : top,
  });
  const entries = series.length > 1 || others.length > 0 ? series.map(seriesEntry) : [];
  const swatch = element("rect", { x: -11, y: -7, width: 22, height: 14, ...SHADE_STYLE });
  entries.push(...shades.map(({ label = "" }) => ({ label, swatch })));
  return {
    markup: panel.markup + drawMarkers(markers, place),
    height: panel.height,
    legend: [...entries, ...referenceLegend(references), ...markerLegend(markers)],
  };
}
