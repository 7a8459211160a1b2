/** Section 2.3: RTPS, RTPP and constant inflation. */
import type { ComponentConfig } from "../../../config/component.js";
import { meanOf } from "../../../core/arithmetic.js";
import type { Axis, Chart, Marker, Series } from "../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../diagnostics/chart.js";
import type { Entry, Printed, Row } from "../entry.js";
import { percentChange } from "../rows.js";
import { PAPER_CLAIM, printedIn } from "../source.js";
import {
  basisOf,
  beats,
  bestOf,
  errorRow,
  flatter,
  growthOf,
  hasScore,
  less,
  meanErrorOf,
  meanSpreadOf,
  percentClaim,
} from "./evidence.js";
import {
  describeExtent,
  lengthOf,
  runSettings,
  SEEDS,
  SELECTION_CAVEAT,
  type Setting,
  type Tried,
  USUAL_LENGTH,
} from "./setup.js";

interface Point extends Setting {
  readonly parameter: number;
}

interface Curve {
  readonly name: string;
  readonly color: number;
  readonly points: readonly Tried<Point>[];
}

function relaxed(type: "rtps" | "rtpp", alpha: number): Point {
  return { label: `α = ${alpha}`, parameter: alpha, variation: { treatments: [{ type, alpha }] } };
}

function constant(factor: number): Point {
  const treatments: ComponentConfig[] = [{ type: "constant-inflation", perturbationFactor: factor }];
  return { label: `× ${factor}`, parameter: factor, variation: { treatments } };
}

// In each grid α, or the factor less 1, rises by a fifth at each step, so that a step is the same mistuning for all.
const RTPS = [0.57, 0.68, 0.82, 0.98, 1.18].map((alpha) => relaxed("rtps", alpha));
const RTPP = [0.43, 0.52, 0.63, 0.75, 0.9].map((alpha) => relaxed("rtpp", alpha));
const CONSTANT = [1.083, 1.1, 1.12, 1.144, 1.173].map(constant);
const ADAPTIVE: Setting = {
  label: "untuned",
  variation: { treatments: [{ type: "anderson-inflation", on: "analysis" }] },
};

/** The paper's figure 5 is of RTPS 0.82 and RTPP 0.75. */
const hasVectors = (point: Point): boolean => point === RTPS[2] || point === RTPP[3];

const withVectors = (point: Point): Point =>
  hasVectors(point) ? { ...point, variation: { ...point.variation, diagnostics: ["singular-vectors"] } } : point;

const SIMILAR_PERCENT = 3;

function seriesOf({ name, color, points }: Curve, quantity: string, value: (point: Tried) => number): Series {
  const x = points.map(({ parameter }) => parameter);
  return { label: `${name} ${quantity}`, x, y: points.map(value), color, points: true };
}

/** The paper has two x axes. Here they are two panels, on one y axis. */
function panels(figure: number, subject: string, axis: Axis, curves: readonly Curve[], draw: (of: Curve) => Series[]) {
  const values = curves.flatMap(draw).flatMap(({ y }) => Array.from(y).filter(Number.isFinite));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = 0.05 * (high - low);
  const y = { ...(high > low && { domain: [low - margin, high + margin] as const }), ...axis };
  const crosses = ({ name, points }: Curve): Marker[] =>
    points
      .filter((point) => !hasScore(point))
      .map(({ parameter }) => ({ x: parameter, y: Number.NaN, label: `${name} blew up`, symbol: "cross" }));
  const panel = (letter: string, methods: string, x: string, shown: readonly Curve[]) => {
    const title = `Figure ${figure}${letter}: ${subject}, ${methods}`;
    return lineChart(title, x, y, shown.flatMap(draw), { markers: shown.flatMap(crosses) });
  };
  return [
    panel("a", "RTPS and RTPP", "Relaxation α", curves.slice(0, 2)),
    panel("b", "constant inflation", "Factor on the perturbations", curves.slice(2)),
  ];
}

function errorFigures(curves: readonly Curve[], adaptive: Tried): Chart[] {
  const references = [
    { y: meanErrorOf(adaptive), label: "Adaptive error" },
    { y: meanSpreadOf(adaptive), label: "Adaptive spread" },
  ].filter(({ y }) => Number.isFinite(y));
  // The errors set the axis: the spread of an over-inflated run would flatten every optimum.
  const highest = Math.max(0, ...curves.flatMap(({ points }) => points.filter(hasScore).map(meanErrorOf)));
  const y = { label: "Energy norm (m/s)", ...(highest > 0 && { domain: [0, 1.05 * highest] as const }) };
  return panels(3, "background error and spread", y, curves, (curve) => [
    seriesOf(curve, "error", meanErrorOf),
    { ...seriesOf(curve, "spread", meanSpreadOf), dashed: true },
  ]).map((panel) => ({ ...panel, references }));
}

function growthFigures(curves: readonly Curve[]): Chart[] {
  return panels(4, "spread growth in 12 h", { label: "Background spread / analysis spread" }, curves, (curve) => [
    seriesOf(curve, "growth", (point) => 1 + meanOf(growthOf(point)) / 100),
  ]);
}

function vectorFigures(curves: readonly Curve[]): Chart[] {
  const seriesFor = (quantity: "growth" | "explainedVariance"): Series[] =>
    curves.flatMap(({ name, color, points }) =>
      points
        .filter((point) => point.variation.diagnostics && hasScore(point))
        .map(({ label, runs }) => {
          const spectra = runs.map(({ result }) => result.diagnostics?.singularVectors?.[quantity] ?? []);
          const y = spectra[0].map((_, vector) => meanOf(spectra.map((spectrum) => spectrum[vector])));
          return { label: `${name}, ${label}`, x: y.map((_, vector) => vector + 1), y, color, points: true };
        }),
    );
  const [growth, shares] = [seriesFor("growth"), seriesFor("explainedVariance")];
  const [x, factor] = ["Singular vector", "Growth factor in 12 h"];
  return [
    lineChart("Figure 5a: growth of the analysis-error covariance singular vectors", x, factor, growth),
    lineChart("Figure 5b: the background variance that each explains", x, fromZero("Share of the variance"), shares),
  ];
}

function growthRow(name: string, tried: Tried, target: Printed): Row {
  const label = `Spread growth in 12 h, %: best ${name}`;
  return { kind: "number", label, target, source: printedIn("text"), samples: growthOf(tried), ...basisOf(tried) };
}

function growsFaster(label: string, faster: Tried, slower: Tried): Row {
  const samples = less(growthOf(faster), growthOf(slower));
  return { ...percentChange(label, samples, "above", 0), ...basisOf(faster, slower) };
}

function rowsOf(curves: readonly Curve[], adaptive: Tried): Row[] {
  const [rtps, rtpp, fixed] = curves.map(({ points }) => bestOf(points));
  return [
    errorRow("best RTPS", rtps),
    errorRow("best RTPP", rtpp),
    errorRow("best constant", fixed),
    errorRow("Anderson's adaptive", adaptive),
    beats("RTPS beats RTPP: difference", rtps, rtpp),
    beats("RTPS beats constant: difference", rtps, fixed),
    beats("RTPP beats constant: difference", rtpp, fixed),
    percentClaim("Adaptive is about as good as RTPS: % above it", adaptive, rtps, "below", SIMILAR_PERCENT),
    flatter("RTPS is flatter than RTPP: difference in rise", curves[0].points, curves[1].points),
    flatter("RTPS is flatter than constant: difference in rise", curves[0].points, curves[2].points),
    growthRow("RTPS", rtps, "7.6"),
    growthRow("RTPP", rtpp, "19"),
    growthRow("constant", fixed, "6.5"),
    growsFaster("RTPP grows faster than RTPS: difference", rtpp, rtps),
    growsFaster("RTPP grows faster than constant: difference", rtpp, fixed),
  ];
}

export const MULTIPLICATIVE_ENTRY: Entry = {
  name: "whitaker-hamill-multiplicative",
  title: "RTPS, RTPP and constant inflation",
  setup:
    "Whitaker & Hamill (2012), figures 3–5. T31 model, T42 truth, EnSRF with 20 members and a cutoff of 3500 km. Errors " +
    "are of the background, in m/s. Each method has a coarse grid, on which α, or the factor less 1, grows by a fifth " +
    'at each step. A method\'s "rise" is the error that the worse step from its best setting adds. ' +
    SELECTION_CAVEAT,
  source: PAPER_CLAIM,
  seeds: SEEDS,
  costSeconds: { full: 540, quick: 105, long: 3300 },
  takesStations: true,
  async run(context) {
    const length = lengthOf(context, USUAL_LENGTH);
    const grids = [RTPS, RTPP, CONSTANT].map((grid) => grid.map(withVectors));
    const tried = await runSettings(context, length, [...grids.flat(), ADAPTIVE]);
    const curves = ["RTPS", "RTPP", "Constant"].map((name, color) => ({
      name,
      color,
      points: grids[color].map(tried),
    }));
    const adaptive = tried(ADAPTIVE);
    return {
      extent: describeExtent(context, length),
      rows: rowsOf(curves, adaptive),
      figures: [...errorFigures(curves, adaptive), ...growthFigures(curves), ...vectorFigures(curves)],
    };
  },
};
