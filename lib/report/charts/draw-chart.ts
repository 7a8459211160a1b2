import { refuseLength } from "../../core/errors.js";
import type { Chart } from "../../diagnostics/chart.js";
import { drawBars } from "./bars.js";
import { drawContour } from "./contour.js";
import { type Drawing, drawFigure } from "./figure.js";
import { drawHeatmap } from "./heatmap.js";
import type { Libraries } from "./libraries.js";
import { drawLines } from "./lines.js";
import { drawMap } from "./map.js";

/** Each list of values, with the length that its coordinates imply. */
function lengthsOf(chart: Chart): [found: number, expected: number][] {
  if (chart.kind === "lines") return chart.series.map(({ x, y }) => [y.length, x.length]);
  if (chart.kind === "bars") return chart.series.map(({ values }) => [values.length, chart.x.categories.length]);
  if (chart.kind === "map") return [[chart.values.length, chart.latitudes.length * chart.longitudes.length]];
  return [[chart.values.length, chart.x.values.length * chart.y.values.length]];
}

function drawingOf(chart: Chart, libraries: Libraries): Drawing {
  if (chart.kind === "lines") return drawLines(chart, libraries);
  if (chart.kind === "bars") return drawBars(chart, libraries);
  if (chart.kind === "map") return drawMap(chart, libraries);
  return chart.kind === "contour" ? drawContour(chart, libraries) : drawHeatmap(chart, libraries);
}

/** A stand-alone SVG document. */
export function drawChart(chart: Chart, libraries: Libraries): string {
  // Values that are out of step with their coordinates would make a plausible, wrong picture.
  for (const [found, expected] of lengthsOf(chart)) {
    if (found === expected) continue;
    refuseLength(`the chart "${chart.title}" has ${found} values for ${expected} points`);
  }
  return drawFigure(chart.title, drawingOf(chart, libraries));
}
