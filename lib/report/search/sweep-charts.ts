import { withUnits } from "../../core/words.js";
import { type Axis, type Chart, lineChart, type Marker, type Series } from "../../diagnostics/chart.js";
import type { SweepCell, SweepResult } from "../../studies/sweep/sweep-result.js";
import { axisOf, isNumber, keyPhrase, metricName, scoreLabel } from "./settings.js";
import { valueLabels } from "./value-labels.js";

const MOST_CURVES = 7;
/** Times the lowest score. A lost filter's score is many times that, and would flatten all the rest. */
const COLOR_REACH = 1.6;
/** Times the highest score of a healthy setting. */
const CURVE_REACH = 2;
const SPREAD_RATIOS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3];
const OFF_SCALE = "Failed settings that are off the scale, or have no score, are marked on the top edge.";

const numberOf = (value: number | undefined): number => (isNumber(value) ? value : Number.NaN);
const strideOf = ({ values }: SweepResult, key: number): number =>
  values.slice(key + 1).reduce((product, { length }) => product * length, 1);
/** Which of a key's values a cell has. */
const positionOf = (sweep: SweepResult, cell: number, key: number): number =>
  Math.floor(cell / strideOf(sweep, key)) % sweep.values[key].length;

/** The indices of the cells that differ from cell `through` in one key only. */
function lineThrough(sweep: SweepResult, through: number, key: number): number[] {
  const stride = strideOf(sweep, key);
  const first = through - positionOf(sweep, through, key) * stride;
  return sweep.values[key].map((_, index) => first + index * stride);
}

function markerOf(sweep: SweepResult, cell: number): Pick<Marker, "label" | "symbol"> | undefined {
  if (cell === sweep.best) return { label: "best", symbol: "star" };
  if (sweep.cells[cell].status === "diverged") return { label: "diverged", symbol: "triangle" };
  return sweep.cells[cell].status === "blew-up" ? { label: "blew up", symbol: "cross" } : undefined;
}

/** Says where the keys that a chart does not show are held. */
function heldAt(sweep: SweepResult, through: number, shown: readonly number[]): string {
  const held = sweep.values.flatMap((values, key) => {
    if (shown.includes(key) || values.length === 1) return [];
    return [`${keyPhrase(sweep.keys[key])} = ${valueLabels(values)[positionOf(sweep, through, key)]}`];
  });
  return held.length > 0 ? ` at ${held.join(", ")}` : "";
}

function scoreAxis(label: string, cells: readonly SweepCell[], series: readonly Series[]): Axis {
  const healthy = cells.filter(({ status }) => status === "ok").flatMap(({ mean, spread }) => [mean, spread]);
  const highest = Math.max(...healthy.filter(isNumber));
  const all = series.flatMap(({ y, band }) => [y, band?.high ?? []]).flatMap((values) => Array.from(values));
  if (!(highest > 0) || !all.some((value) => value > CURVE_REACH * highest)) return { label };
  const lowest = Math.min(...series.flatMap(({ y }) => Array.from(y)).filter(isNumber));
  const range = Math.max(highest - lowest, highest / 4);
  return { label, domain: [Math.max(0, lowest - 0.25 * range), highest + 0.5 * range] };
}

function curveOf(sweep: SweepResult, through: number, key: number) {
  const axis = axisOf(sweep.keys[key], sweep.values[key]);
  const points = lineThrough(sweep, through, key)
    .map((index, at) => ({ index, x: axis.values[at], cell: sweep.cells[index] }))
    .sort((first, second) => first.x - second.x);
  const column = (read: (cell: SweepCell) => number | undefined): number[] =>
    points.map(({ cell }) => numberOf(read(cell)));
  const shape = { x: points.map(({ x }) => x), points: axis.categories ? ("only" as const) : true };
  // The interval of a mean over lost and healthy runs says nothing, and would fill the frame.
  const end = (which: 0 | 1) => column(({ status, interval }) => (status === "ok" ? interval?.[which] : undefined));
  const band = { low: end(0), high: end(1) };
  const markers = points.flatMap(({ index, x, cell }): Marker[] => {
    const marker = markerOf(sweep, index);
    return marker ? [{ ...marker, x, y: numberOf(cell.mean) }] : [];
  });
  return {
    axis,
    markers,
    cells: points.map(({ cell }) => cell),
    score: { ...shape, label: metricName(sweep.metric), y: column(({ mean }) => mean), band },
    spread: { ...shape, label: "Spread", y: column(({ spread }) => spread), dashed: true },
  };
}

function offScaleNote(y: Axis, markers: readonly Marker[]): string {
  const isOffScale = markers.some((marker) => !(marker.y <= (y.domain?.[1] ?? Infinity)));
  return isOffScale ? OFF_SCALE : "";
}

/** Error and spread against one key. */
export function curveChart(sweep: SweepResult, through: number, key: number): Chart {
  const { axis, markers, cells, score, spread } = curveOf(sweep, through, key);
  const series = spread.y.some(isNumber) ? [score, spread] : [score];
  const name = `${metricName(sweep.metric)}${series.length > 1 ? " and spread" : ""}`;
  const y = scoreAxis(withUnits(name, sweep.units), cells, series);
  const title = name + heldAt(sweep, through, [key]);
  return lineChart(title, axis, y, series, { caption: `Bars are 95% intervals. ${offScaleNote(y, markers)}`, markers });
}

/** A curve against one key for each value of another, unless they would be too many to tell apart. */
export function familyChart(sweep: SweepResult, through: number, key: number, by: number): Chart[] {
  if (sweep.values[by].length > MOST_CURVES) return [];
  const curves = lineThrough(sweep, through, by).map((cell) => curveOf(sweep, cell, key));
  const labels = valueLabels(sweep.values[by]);
  const series = curves.map(({ score }, index) => ({ ...score, band: undefined, label: labels[index] }));
  const [cells, markers] = [curves.flatMap((curve) => curve.cells), curves.flatMap((curve) => curve.markers)];
  const y = scoreAxis(scoreLabel(sweep), cells, series);
  const title = `${metricName(sweep.metric)} by ${keyPhrase(sweep.keys[by])}`;
  return [{ kind: "lines", title, caption: offScaleNote(y, markers), x: curves[0].axis, y, series, markers }];
}

/** The score over two keys: contours if both are numbers, or else a cell for each setting. */
export function planeChart(sweep: SweepResult, through: number, across: number, up: number): Chart {
  const [x, y] = [across, up].map((key) => axisOf(sweep.keys[key], sweep.values[key]));
  const indices = lineThrough(sweep, through, up).flatMap((cell) => lineThrough(sweep, cell, across));
  const cells = indices.map((index) => sweep.cells[index]);
  const isContour = !x.categories && !y.categories;
  // Interpolating towards a lost filter's score would draw a cliff where nothing was measured.
  const hidesDiverged = isContour && cells.some(({ status }) => status === "ok");
  const values = cells.map(({ mean, status }) => numberOf(hidesDiverged && status !== "ok" ? undefined : mean));
  const markers = indices.flatMap((index, at): Marker[] => {
    const isPlain = isContour && isNumber(values[at]);
    const marker = markerOf(sweep, index) ?? (isPlain ? { label: "settings run", symbol: "dot" } : undefined);
    return marker
      ? [{ ...marker, x: x.values[at % x.values.length], y: y.values[Math.floor(at / x.values.length)] }]
      : [];
  });
  const scores = values.filter(isNumber);
  const [lowest, highest] = [Math.min(...scores), Math.max(...scores)];
  const top = Math.min(highest, COLOR_REACH * lowest);
  const domain = lowest > 0 && scores.length > 0 ? ([lowest, top] as const) : undefined;
  const title = metricName(sweep.metric) + heldAt(sweep, through, [across, up]);
  const missingLabel = sweep.complete ? "" : "failed or unfinished";
  const chart = { missingLabel, title, x, y, values, markers, color: { label: scoreLabel(sweep), domain } };
  if (!isContour) return { kind: "heatmap", ...chart };
  const ratios = cells.map(({ spread }, at) => numberOf(spread) / values[at]);
  const overlay = { label: "spread / error", values: ratios, levels: SPREAD_RATIOS };
  const caption = "Contours are interpolated linearly between the settings run. Failed settings are left grey.";
  return { kind: "contour", ...chart, ...(ratios.some(isNumber) && { overlay }), caption };
}
