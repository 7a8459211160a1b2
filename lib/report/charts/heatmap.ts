import type { GridChart, HeatmapChart, Marker } from "../../diagnostics/chart.js";
import { element, textElement } from "../markup.js";
import { colorAt, colorLevelsOf, drawColorBar } from "./color-levels.js";
import { boxSwatch, type Drawing, drawMarkers, MISSING_COLOR, markerLegend } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { drawPanel } from "./panel.js";
import { categoryScale, type Scale } from "./scale.js";

const MOST_NUMBER_TICKS = 10;

const printed = (value: number, digits: number): string => String(Number(value.toPrecision(digits))).replace("-", "−");

function cellScale({ label, values, categories }: GridChart["x"]): Scale {
  if (categories) return categoryScale(label, categories);
  const names = Array.from(values, (value) => printed(value, 6));
  const stride = Math.ceil(values.length / MOST_NUMBER_TICKS);
  return { ...categoryScale(label, names), ticks: [...names.keys()].filter((index) => index % stride === 0) };
}

function isDark(color: string): boolean {
  const channels = color.startsWith("#") ? color.match(/\w\w/g)?.map((hex) => `0x${hex}`) : color.match(/\d+/g);
  const [red, green, blue] = (channels ?? []).map(Number);
  return 0.3 * red + 0.59 * green + 0.11 * blue < 130;
}

export function drawHeatmap(chart: HeatmapChart, libraries: Libraries): Drawing {
  const { markers = [] } = chart;
  const [xs, ys] = [Array.from(chart.x.values), Array.from(chart.y.values)];
  const colors = colorLevelsOf(chart.color, chart.values, libraries);
  const panel = drawPanel({ x: cellScale(chart.x), y: cellScale(chart.y), marginRight: colors.margin }, libraries);
  const [width, height] = [panel.frame.width / xs.length, panel.frame.height / ys.length];
  const hasRoomForValues = width >= 60 && height >= 20;
  // One path for each colour keeps a large grid small.
  const paths = new Map<string, string>();
  const texts: string[] = [];
  for (let index = 0; index < chart.values.length; index++) {
    const value = chart.values[index];
    const [x, y] = [panel.x.apply(index % xs.length), panel.y.apply(Math.floor(index / xs.length))];
    const fill = Number.isFinite(value) ? colorAt(colors, value) : MISSING_COLOR;
    const [left, right, top, bottom] = [x - width / 2, x + width / 2, y - height / 2, y + height / 2].map((edge) =>
      edge.toFixed(1),
    );
    paths.set(fill, `${paths.get(fill) ?? ""}M${left} ${top}H${right}V${bottom}H${left}Z`);
    if (hasRoomForValues && Number.isFinite(value)) {
      const text = Math.abs(value) >= 1000 ? printed(value, 3) : value.toPrecision(3).replace("-", "−");
      texts.push(textElement("text", { x, y: y + 4, fill: isDark(fill) ? "#fff" : "#000" }, text));
    }
  }
  const place = (marker: Marker) => ({
    x: panel.x.apply(xs.indexOf(marker.x)) - (hasRoomForValues ? Math.min(width / 2 - 9, 34) : 0),
    y: panel.y.apply(ys.indexOf(marker.y)),
  });
  const cells = [...paths].map(([fill, d]) => element("path", { d, fill }));
  const layers = [
    element("g", { "aria-label": "field", "shape-rendering": "crispEdges" }, ...cells),
    element("g", { "text-anchor": "middle", "font-size": 13 }, ...texts),
    panel.markup,
    drawMarkers(markers, place),
    drawColorBar(colors, panel.frame),
  ];
  const missing = paths.has(MISSING_COLOR)
    ? [{ label: chart.missingLabel ?? "no value", swatch: boxSwatch(MISSING_COLOR) }]
    : [];
  return { markup: layers.join(""), height: panel.height, legend: [...markerLegend(markers), ...missing] };
}
