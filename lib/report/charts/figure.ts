/** What every figure shares: its size, colours, title, legend and markers. */

import type { Marker } from "../../diagnostics/chart.js";
import { element, textElement } from "../markup.js";
import { textWidth, wrapText } from "./text.js";

export const WIDTH = 640;
export const FONT_SIZE = 14;
export const INK = "#1d232a";
export const MISSING_COLOR = "#d9d9d9";
const TITLE_SIZE = 16;
const LINE_HEIGHT = 20;
const PADDING = 12;
const SWATCH_WIDTH = 28;

/** Okabe and Ito's colours, which stay distinct with any common colour blindness, without their faint yellow. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
export const PALETTE_SIZE = PALETTE.length;
export const colorOf = (index: number): string => PALETTE[index % PALETTE_SIZE];

export interface LegendEntry {
  readonly label: string;
  /** Markup about the origin, up to 22 wide. */
  readonly swatch: string;
}

/** A chart without its title and legend. */
export interface Drawing {
  readonly markup: string;
  readonly height: number;
  readonly legend: readonly LegendEntry[];
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

const SYMBOLS: Record<Marker["symbol"], { d: string; fill: string; stroke: string }> = {
  star: { d: "M0-10 2.5-3.4 9.5-3.1 4 1.3 5.9 8.1 0 4.2-5.9 8.1-4 1.3-9.5-3.1-2.5-3.4Z", fill: "#fff", stroke: "#000" },
  cross: {
    d: "M0-2.4 4-6.4 6.4-4 2.4 0 6.4 4 4 6.4 0 2.4-4 6.4-6.4 4-2.4 0-6.4-4-4-6.4Z",
    fill: "#000",
    stroke: "#fff",
  },
  triangle: { d: "M0-7 7 5H-7Z", fill: "#d55e00", stroke: "#fff" },
  circle: { d: "M5 0A5 5 0 0 0-5 0 5 5 0 0 0 5 0Z", fill: "#fff", stroke: "#000" },
  dot: { d: "M2.5 0A2.5 2.5 0 0 0-2.5 0 2.5 2.5 0 0 0 2.5 0Z", fill: "#000", stroke: "#fff" },
};

export function drawMarkers(markers: readonly Marker[], place: (marker: Marker) => Point): string {
  const drawn = markers.map((marker) => {
    const { x, y } = place(marker);
    if (!Number.isFinite(x + y)) return "";
    return element("path", { ...SYMBOLS[marker.symbol], transform: `translate(${x.toFixed(1)},${y.toFixed(1)})` });
  });
  return element("g", { "aria-label": "markers" }, drawn.join(""));
}

export function markerLegend(markers: readonly Marker[]): LegendEntry[] {
  const symbols = new Map(markers.map(({ label, symbol }) => [label, symbol]));
  return [...symbols].map(([label, symbol]) => ({ label, swatch: element("path", SYMBOLS[symbol]) }));
}

export const boxSwatch = (fill: string): string => element("rect", { x: -7, y: -7, width: 14, height: 14, fill });

/** Entries flow in rows, as words do. */
function drawLegend(entries: readonly LegendEntry[], top: number): { markup: string; bottom: number } {
  let x = PADDING;
  let y = top;
  const drawn = entries.map(({ label, swatch }) => {
    const width = SWATCH_WIDTH + textWidth(label, FONT_SIZE);
    if (x > PADDING && x + width > WIDTH - PADDING) [x, y] = [PADDING, y + LINE_HEIGHT];
    const transform = `translate(${Math.round(x) + 11},${y + LINE_HEIGHT / 2})`;
    x += width + 14;
    return element("g", { transform }, swatch, textElement("text", { x: SWATCH_WIDTH - 11, y: 5 }, label));
  });
  const markup = element("g", { "aria-label": "legend" }, ...drawn);
  return { markup, bottom: entries.length > 0 ? y + LINE_HEIGHT : top };
}

/** A whole SVG document, styled by attributes alone so that it looks the same outside the page. */
export function drawFigure(title: string, drawing: Drawing): string {
  const lines = wrapText(title, TITLE_SIZE * 1.06, WIDTH - 2 * PADDING);
  const heading = lines.map((line, index) => textElement("text", { x: PADDING, y: (index + 1) * LINE_HEIGHT }, line));
  const entries = drawing.legend.filter(({ label }) => label !== "");
  const legend = drawLegend(entries, lines.length * LINE_HEIGHT + 9);
  const height = Math.ceil(legend.bottom + drawing.height);
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width: WIDTH,
      height,
      viewBox: `0 0 ${WIDTH} ${height}`,
      role: "img",
      "aria-label": title,
      "font-family": "Helvetica, Arial, sans-serif",
      "font-size": FONT_SIZE,
      color: INK,
      fill: INK,
    },
    element("rect", { width: WIDTH, height, fill: "#fff" }),
    element("g", { "font-size": TITLE_SIZE, "font-weight": "bold" }, ...heading),
    legend.markup,
    element("g", { transform: `translate(0,${legend.bottom})` }, drawing.markup),
  );
}
