import type { ContourChart, Numbers } from "../../diagnostics/chart.js";
import { element, textElement } from "../markup.js";
import { colorLevelsOf, drawColorBar } from "./color-levels.js";
import {
  type Contour,
  contoursOf,
  drawFill,
  drawMissing,
  type Field,
  fieldOf,
  gridLines,
  hasValueAt,
  pathOf,
} from "./field.js";
import { type Drawing, drawMarkers, markerLegend, type Point } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { drawPanel, type Frame } from "./panel.js";
import { scaleOf } from "./scale.js";
import { textWidth, tickFormat } from "./text.js";

const LABEL_SIZE = 12;
const LEAST_CLEARANCE = 20;
const SOLID = { stroke: "#000", "stroke-width": 0.7, "stroke-opacity": 0.6 };
const DASHED = { stroke: "#000", "stroke-width": 1.5, "stroke-dasharray": "6 4" };

function distanceToEdge({ left, top, width, height }: Frame, { x, y }: Point): number {
  return Math.min(x - left, left + width - x, y - top, top + height - y);
}

/** The rings without the stretches that only close them along the frame. */
function linesOf({ rings }: Contour, frame: Frame): Point[][] {
  const lines: Point[][] = [];
  for (const ring of rings) {
    lines.push([]);
    for (const point of ring) {
      if (distanceToEdge(frame, point) > 0.5) lines[lines.length - 1].push(point);
      else if (lines[lines.length - 1].length > 0) lines.push([]);
    }
  }
  return lines.filter((line) => line.length > 1);
}

function drawIsolines(contours: readonly Contour[], frame: Frame, style: typeof SOLID | typeof DASHED): string {
  const d = contours.flatMap((contour) => linesOf(contour, frame).map(pathOf)).join("");
  // A white line beneath keeps the dashes visible on dark colours.
  const casing = style === DASHED ? element("path", { d, stroke: "#fff", "stroke-width": 2.6, opacity: 0.85 }) : "";
  return element("g", { fill: "none" }, casing, element("path", { d, ...style }));
}

/** Labels each level where it is furthest from the frame and from `taken`, which gains the labels' places. */
function drawLevelLabels(field: Field, contours: readonly Contour[], taken: Point[], isOverlay = false): string {
  const format = tickFormat(contours.map(({ level }) => level));
  const clearance = (point: Point): number =>
    taken.reduce(
      // Labels are about twice as wide as high.
      (least, { x, y }) => Math.min(least, Math.hypot((x - point.x) / 1.8, y - point.y)),
      distanceToEdge(field.frame, point),
    );
  const labels = contours.map((contour) => {
    const places = linesOf(contour, field.frame)
      .filter((line) => line.length > 20)
      .flat()
      .filter((point) => hasValueAt(field, point))
      .map((point) => ({ ...point, room: clearance(point) }));
    const best = places.reduce((most, place) => (place.room > most.room ? place : most), { x: 0, y: 0, room: 0 });
    if (best.room < LEAST_CLEARANCE) return "";
    taken.push(best);
    const text = format(contour.level);
    const width = textWidth(text, LABEL_SIZE) + 6;
    const [paper, ink] = isOverlay ? ["#000", "#fff"] : ["#fff", "#000"];
    const box = { x: best.x - width / 2, y: best.y - 8, width, height: 16, rx: 3, fill: paper, opacity: 0.85 };
    return element("rect", box) + textElement("text", { x: best.x, y: best.y + 4, fill: ink }, text);
  });
  return element("g", { "aria-label": "levels", "font-size": LABEL_SIZE, "text-anchor": "middle" }, ...labels);
}

export function drawContour(chart: ContourChart, libraries: Libraries): Drawing {
  const { markers = [], overlay } = chart;
  const [xs, ys] = [Array.from(chart.x.values), Array.from(chart.y.values)];
  const colors = colorLevelsOf(chart.color, chart.values, libraries);
  const [x, y] = [scaleOf(chart.x, xs, 0, libraries), scaleOf(chart.y, ys, 0, libraries)];
  const panel = drawPanel({ x, y, marginRight: colors.margin, aspect: 0.72 }, libraries);
  const { frame } = panel;
  const place = (point: Point): Point => ({ x: panel.x.apply(point.x), y: panel.y.apply(point.y) });
  const [columns, rows] = [gridLines(xs.map(panel.x.apply)), gridLines(ys.map(panel.y.apply))];
  const onGrid = (values: Numbers): Field => fieldOf(values, xs.length, columns, rows, frame);
  const field = onGrid(chart.values);
  const contours = contoursOf(field, colors.levels, libraries);
  const missing = drawMissing(field, chart.missingLabel);
  const taken = markers.filter(({ symbol }) => symbol !== "dot").map(place);
  const lines = [drawIsolines(contours, frame, SOLID)];
  const labels = [drawLevelLabels(field, contours, taken)];
  const legend = [...markerLegend(markers), ...missing.legend];
  if (overlay) {
    const [low = 0, high = 0] = libraries.array.extent(Array.from(overlay.values).filter(Number.isFinite));
    const second = onGrid(overlay.values);
    const dashed = contoursOf(second, overlay.levels ?? libraries.array.ticks(low, high, 5), libraries);
    lines.push(drawIsolines(dashed, frame, DASHED));
    labels.push(drawLevelLabels(second, dashed, taken, true));
    legend.unshift({ label: overlay.label, swatch: element("path", { d: "M-11 0H11", ...DASHED }) });
  }
  const layers = [drawFill(field, contours, colors), ...lines, missing.markup, panel.markup, ...labels];
  return {
    markup: layers.join("") + drawMarkers(markers, place) + drawColorBar(colors, frame),
    height: panel.height,
    legend,
  };
}
