/** A colour scale in steps, and its bar. */

import type { ColorScale, Numbers } from "../../diagnostics/chart.js";
import { element, textElement } from "../markup.js";
import { FONT_SIZE, INK, WIDTH } from "./figure.js";
import type { Libraries } from "./libraries.js";
import { drawLabel, type Frame } from "./panel.js";
import { textWidth, tickFormat, wrapText } from "./text.js";

const LEVEL_COUNT = 9;
const BAR_GAP = 14;
const BAR_WIDTH = 14;
const ARROW_LENGTH = 12;

export interface ColorLevels {
  readonly label: readonly string[];
  /** Ascending. */
  readonly levels: readonly number[];
  /** One more than the levels: below the first, between each pair, and above the last. */
  readonly colors: readonly string[];
  readonly hasBelow: boolean;
  readonly hasAbove: boolean;
  readonly format: (level: number) => string;
  /** The room that the bar needs to the right of the frame. */
  readonly margin: number;
}

function roundLevels(scale: ColorScale, range: readonly [number, number], { array }: Libraries): number[] {
  let [low, high] = scale.domain ?? range;
  if (scale.scheme === "diverging") {
    const reach = Math.max(Math.abs(low), Math.abs(high)) || 1;
    return array.ticks(...array.nice(-reach, reach, LEVEL_COUNT), LEVEL_COUNT);
  }
  if (high - low <= 1e-9 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const step = array.tickStep(low, high, LEVEL_COUNT);
  const multiples = array.range(Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9) + 1);
  return multiples.map((multiple) => Number((multiple * step).toPrecision(12)));
}

/** Viridis, and ColorBrewer's blue to red: both are safe for colour-blind readers. */
export function colorLevelsOf(scale: ColorScale, values: Numbers, libraries: Libraries): ColorLevels {
  const { interpolateRdBu, interpolateViridis } = libraries.colors;
  const [low = 0, high = 0] = libraries.array.extent(Array.from(values).filter(Number.isFinite));
  const levels = scale.levels ?? roundLevels(scale, [low, high], libraries);
  const [hasBelow, hasAbove] = [low < levels[0], high > levels[levels.length - 1]];
  // Charts that share a domain must give a level one colour, whichever of them pass its ends.
  const isShared = scale.domain !== undefined;
  const [first, last] = [hasBelow || isShared ? 0 : 1, levels.length - (hasAbove || isShared ? 0 : 1)];
  // Steps are counted from zero, so that it is white whatever the levels are.
  const middle = (levels.filter((level) => level < 0).length + levels.filter((level) => level <= 0).length) / 2;
  const colors = Array.from({ length: levels.length + 1 }, (_, index) => {
    const step = Math.min(last, Math.max(first, index));
    if (scale.scheme !== "diverging") return interpolateViridis(0.08 + (0.92 * (step - first)) / (last - first || 1));
    return interpolateRdBu(0.5 - (step - middle) / (2 * Math.max(middle - first, last - middle) + 1));
  });
  const format = tickFormat(levels);
  const label = wrapText(scale.label, FONT_SIZE, 270);
  const widest = Math.max(...levels.map((level) => textWidth(format(level), FONT_SIZE)));
  const margin = Math.round(BAR_GAP + BAR_WIDTH + widest + 17 * label.length + 18);
  return { label, levels, colors, hasBelow, hasAbove, format, margin };
}

export function colorAt({ levels, colors }: ColorLevels, value: number): string {
  return colors[levels.filter((level) => level <= value).length];
}

/** Steps of equal height, with an arrow at an end that the data pass. */
export function drawColorBar(scale: ColorLevels, frame: Frame): string {
  const { levels, colors, hasBelow, hasAbove, format, label } = scale;
  const x = frame.left + frame.width + BAR_GAP;
  const top = frame.top + (hasAbove ? ARROW_LENGTH : 0);
  const bottom = frame.top + frame.height - (hasBelow ? ARROW_LENGTH : 0);
  const height = (bottom - top) / (levels.length - 1);
  const steps = colors
    .slice(1, -1)
    .map((fill, index) => element("rect", { x, y: bottom - (index + 1) * height, width: BAR_WIDTH, height, fill }));
  const arrow = (y: number, length: number, fill: string): string =>
    element("path", { d: `M${x} ${y}h${BAR_WIDTH}l${-BAR_WIDTH / 2} ${length}Z`, fill });
  if (hasBelow) steps.push(arrow(bottom, ARROW_LENGTH, colors[0]));
  if (hasAbove) steps.push(arrow(top, -ARROW_LENGTH, colors[levels.length]));
  const stride = Math.ceil((FONT_SIZE + 1) / height);
  const ticks = levels.map((level, index) =>
    index % stride ? "" : textElement("text", { x: x + BAR_WIDTH + 5, y: bottom - index * height + 5 }, format(level)),
  );
  return element(
    "g",
    { "aria-label": "colour bar" },
    element("g", { stroke: INK, "stroke-width": 0.5 }, ...steps),
    ...ticks,
    drawLabel(label, WIDTH + 7 - 17 * label.length, frame.top + frame.height / 2, true),
  );
}
