import type { Axis, LinesChart, Series } from "../../diagnostics/chart.js";
import type { StoredRun } from "../../runs/read-run.js";

/** A series of more points than this is drawn pale, under its means over `BLOCKS` blocks. */
const MOST_PLAIN_POINTS = 400;
const BLOCKS = 80;

export interface TimeSeries {
  readonly label: string;
  readonly values: Float64Array;
  readonly color: number;
  readonly dashed?: boolean;
}

export const hasValues = (values: Float64Array | undefined): values is Float64Array => !!values?.some(Number.isFinite);

function blockMeans(values: Float64Array): Float64Array {
  return Float64Array.from({ length: BLOCKS }, (_, block) => {
    const [start, end] = [block, block + 1].map((edge) => Math.round((edge * values.length) / BLOCKS));
    const present = values.subarray(start, end).filter(Number.isFinite);
    return present.reduce((sum, value) => sum + value, 0) / present.length;
  });
}

export const isSmoothed = ({ series }: StoredRun): boolean => (series.cycle?.length ?? 0) > MOST_PLAIN_POINTS;

/** The axis of cycles, the shaded spin-up and the lines of a chart over time. */
export function overTime(run: StoredRun, lines: readonly TimeSeries[], { smooth = true } = {}): Omit<LinesChart, "y"> {
  const x = run.series.cycle;
  // A thinned series ends in the middle of its last block.
  const last = Math.max(x[x.length - 1], run.result?.cycles ? run.spinup + run.result.cycles : 0);
  const series = lines.flatMap(({ label, values, color, dashed }): Series[] =>
    smooth && isSmoothed(run)
      ? [
          { label: "", x, y: values, color, faint: true },
          { label, x: blockMeans(x), y: blockMeans(values), color, dashed },
        ]
      : [{ label, x, y: values, color, dashed, points: x.length < 20 }],
  );
  return {
    kind: "lines",
    x: { label: `Cycle${intervalText(run)}`, domain: [0, last] },
    // Every pale line goes under every bold one.
    series: [...series.filter(({ faint }) => faint), ...series.filter(({ faint }) => !faint)],
    shades: run.spinup > 0 ? [{ from: 0, to: Math.min(run.spinup, last), label: "Spin-up" }] : [],
  };
}

/** The time between analyses, if it is regular. */
function intervalText({ series: { cycle, time_hours: hours } }: StoredRun): string {
  if (!hours || cycle.length < 2) return "";
  const step = (at: number): number => (hours[at] - hours[0]) / (cycle[at] - cycle[0]);
  const isRegular = cycle.every((_, at) => at === 0 || Math.abs(step(at) / step(1) - 1) < 1e-4);
  return isRegular ? ` (${Number(step(1).toPrecision(4))} h each)` : "";
}

/** How the lines relate to the cycles, where a point is not one cycle. */
export function smoothingText(run: StoredRun): string | undefined {
  const { cycle } = run.series;
  const block = Math.round(cycle[1] - cycle[0]);
  if (!isSmoothed(run)) return undefined;
  const pale = block > 1 ? `are means over ${block} cycles` : "show every cycle";
  return `Pale lines ${pale}, and bold lines are means over about ${Math.round((block * cycle.length) / BLOCKS)}.`;
}

/**
 * An axis for positive quantities. The first few cycles of a spin-up may run off its top, and it is logarithmic if later
 * values, as in a divergence, would flatten the rest.
 */
export function sizeAxis({ series: { cycle }, spinup }: StoredRun, lines: readonly TimeSeries[], label: string): Axis {
  const isSettled = (at: number): boolean => cycle[at] > spinup || at >= Math.floor(0.02 * cycle.length);
  const sorted = Float64Array.from(
    lines.flatMap(({ values }) => [...values].filter((value, at) => Number.isFinite(value) && isSettled(at))),
  ).sort();
  const [least, quartile, most] = [sorted[0], sorted[Math.floor(sorted.length / 4)], sorted[sorted.length - 1]];
  if (least > 0 && most > 8 * quartile) return { label, log: true, domain: [least / 1.2, 1.2 * most] };
  return { label, domain: [0, 1.15 * most || 1] };
}
