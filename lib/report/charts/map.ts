/** A field on the plate carrée, whose axes are plain longitude and latitude. */
import { createRequire } from "node:module";
import { plural } from "../../core/words.js";
import type { MapChart } from "../../diagnostics/chart.js";
import { element } from "../markup.js";
import { colorLevelsOf, drawColorBar } from "./color-levels.js";
import { contoursOf, drawFill, drawMissing, fieldOf, gridLines } from "./field.js";
import type { Drawing } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { drawPanel, type Panel } from "./panel.js";
import type { Scale } from "./scale.js";

const TICK_STEPS_DEGREES = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60];
const COAST_STYLE = { fill: "none", "stroke-width": 0.8, "stroke-linejoin": "round" };
const STATION_STYLE = { fill: "#000", stroke: "#fff", "stroke-width": 0.6 };

/** Written out, since a report has tens of thousands of them. */
const stationDot = (x: number, y: number): string =>
  `<circle cx="${Math.round(10 * x) / 10}" cy="${Math.round(10 * y) / 10}" r="1.6"/>`;

/** The same meridian, in the 360° that start at `west`. */
const wrapped = (longitude: number, west: number): number => west + ((((longitude - west) % 360) + 360) % 360);

function degreeScale(domain: [number, number], [positive, negative]: string): Scale {
  const step = TICK_STEPS_DEGREES.find((each) => (domain[1] - domain[0]) / each <= 7) ?? 60;
  const first = Math.ceil(domain[0] / step);
  const ticks = Array.from({ length: Math.floor(domain[1] / step) - first + 1 }, (_, index) => (first + index) * step);
  const format = (tick: number): string => {
    const degrees = Number(wrapped(tick, -180).toFixed(1));
    return `${Math.abs(degrees)}°${degrees % 180 === 0 ? "" : degrees > 0 ? positive : negative}`;
  };
  return { label: "", isLog: false, domain, ticks, format };
}

/** A Gaussian grid stops short of the poles, but stands for the caps too. */
function latitudeRange(latitudes: readonly number[]): [number, number] {
  const [south, north] = [Math.min(...latitudes), Math.max(...latitudes)];
  const spacing = (north - south) / (latitudes.length - 1);
  return [south - spacing <= -90 ? -90 : south, north + spacing >= 90 ? 90 : north];
}

function drawCoastlines({ frame, x, y }: Panel, { geo, topojson }: Libraries): string {
  const world = createRequire(import.meta.url)("world-atlas/land-110m.json");
  const center = frame.left + frame.width / 2;
  const pixelsPerRadian = (pixelsPerDegree: number): number => (pixelsPerDegree * 180) / Math.PI;
  const [xScale, yScale] = [x.apply(1) - x.apply(0), y.apply(0) - y.apply(1)].map(pixelsPerRadian);
  const projection = geo
    .geoProjection((lambda, phi) => [lambda, (phi * yScale) / xScale])
    .rotate([-x.invert(center), 0])
    .scale(xScale)
    .translate([center, y.apply(0)])
    .clipExtent([
      [frame.left, frame.top],
      [frame.left + frame.width, frame.top + frame.height],
    ]);
  const d = geo.geoPath(projection).digits(1)(topojson.mesh(world, world.objects.land)) ?? "";
  return element("path", { "aria-label": "coastlines", d, ...COAST_STYLE });
}

export function drawMap(chart: MapChart, libraries: Libraries): Drawing {
  const { stations = [] } = chart;
  const [latitudes, longitudes] = [Array.from(chart.latitudes), Array.from(chart.longitudes)];
  const [first, last] = [longitudes[0], longitudes[longitudes.length - 1]];
  const isGlobal = last - first + (1.5 * (last - first)) / (longitudes.length - 1) >= 360;
  const [west, east] = isGlobal ? [-180, 180] : [first, last];
  const [south, north] = latitudeRange(latitudes);
  const colors = colorLevelsOf(chart.color, chart.values, libraries);
  const aspect = Math.min(1, Math.max(0.4, (north - south) / (east - west)));
  const [x, y] = [degreeScale([west, east], "EW"), degreeScale([south, north], "NS")];
  const panel = drawPanel({ x, y, marginRight: colors.margin, aspect }, libraries);

  // Copies to the west and east carry the interpolation across the seam.
  const meridians = (isGlobal ? [-720, -360, 0, 360] : [0]).flatMap((turn) => longitudes.map((each) => each + turn));
  const columns = gridLines(meridians.map(panel.x.apply)).map(({ pixel, index }) => ({
    pixel,
    index: index % longitudes.length,
  }));
  const field = fieldOf(chart.values, longitudes.length, columns, gridLines(latitudes.map(panel.y.apply)), panel.frame);
  const missing = drawMissing(field);
  const dots = stations
    .filter(({ lat, lon }) => lat >= south && lat <= north && wrapped(lon, west) <= east)
    .map(({ lat, lon }) => stationDot(panel.x.apply(wrapped(lon, west)), panel.y.apply(lat)));
  const layers = [
    drawFill(field, contoursOf(field, colors.levels, libraries), colors),
    missing.markup,
    // Most of viridis is dark, and most of a diverging map is pale.
    element("g", { stroke: chart.color.scheme === "diverging" ? "#333" : "#f2f2f2" }, drawCoastlines(panel, libraries)),
    element("g", { "aria-label": "stations", ...STATION_STYLE }, dots.join("")),
    panel.markup,
    drawColorBar(colors, panel.frame),
  ];
  const label = plural(dots.length, "station");
  const entries = dots.length > 0 ? [{ label, swatch: element("circle", { r: 2.5, ...STATION_STYLE }) }] : [];
  return { markup: layers.join(""), height: panel.height, legend: [...entries, ...missing.legend] };
}
