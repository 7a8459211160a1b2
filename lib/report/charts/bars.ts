import type { BarsChart } from "../../diagnostics/chart.js";
import { boxSwatch, colorOf, type Drawing } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { referenceLegend, referenceMarks } from "./lines.js";
import { drawPanel } from "./panel.js";
import { categoryScale, scaleOf } from "./scale.js";

/** Of the distance between categories. */
const GROUP_WIDTH = 0.84;

export function drawBars(chart: BarsChart, libraries: Libraries): Drawing {
  const { series, references = [] } = chart;
  const heights = [...series.flatMap(({ values }) => Array.from(values)), ...references.map(({ y }) => y)];
  const x = categoryScale(chart.x.label, chart.x.categories, 0.6);
  const y = scaleOf({ ...chart.y, zero: true }, heights, 0.05, libraries);
  const width = GROUP_WIDTH / series.length;
  const bars = series.map(({ values, color }, index) => {
    const x1 = Array.from(values, (_, category) => category - GROUP_WIDTH / 2 + index * width);
    const x2 = x1.map((start) => start + width);
    const y2 = Array.from(values, (value) => (Number.isFinite(value) ? value : Number.NaN));
    return libraries.plot.rect(x1, { x1, x2, y1: 0, y2, fill: colorOf(color ?? index), clip: true });
  });
  const panel = drawPanel({ x, y, marks: [...bars, ...referenceMarks(references, libraries)], grid: true }, libraries);
  const entries = series.map(({ label, color }, index) => ({ label, swatch: boxSwatch(colorOf(color ?? index)) }));
  return { ...panel, legend: [...(series.length > 1 ? entries : []), ...referenceLegend(references)] };
}
