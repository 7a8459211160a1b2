/** One axis of a grid, thinned. */

/** A line of the grid, by its index, and its share in a linear interpolation. */
export type Share = readonly [line: number, share: number];

export interface CoarseAxis {
  readonly lines: number;
  lineOf(coordinate: number): number;
  /** For each line, the one or two kept lines that it is interpolated from. */
  readonly shares: readonly (readonly Share[])[];
}

/** On a periodic axis, a gap this many times as wide as any other is the outside of a regional grid. */
const OUTSIDE_GAP_RATIO = 1.5;

/** Ascending lines, starting after the outside if there is one. */
function arrange(sorted: readonly number[], period: number): { lines: readonly number[]; isRing: boolean } {
  if (period === 0 || sorted.length < 2) return { lines: sorted, isRing: false };
  const gaps = sorted.map((value, line) => value - (sorted[line - 1] ?? sorted[sorted.length - 1] - period));
  const [widest, next] = gaps.toSorted((a, b) => b - a);
  if (widest <= OUTSIDE_GAP_RATIO * next) return { lines: sorted, isRing: true };
  const first = gaps.indexOf(widest);
  return { lines: [...sorted.slice(first), ...sorted.slice(0, first)], isRing: false };
}

/** Keeps every `stride`th line from the first, and the last too unless the axis closes on itself. */
export function coarseAxis(coordinates: readonly number[], period: number, stride: number): CoarseAxis {
  const wrap = (value: number) => (period === 0 ? value : value - period * Math.floor(value / period));
  const sorted = [...new Set(coordinates.map(wrap))].sort((a, b) => a - b);
  const { lines, isRing } = arrange(sorted, period);
  const end = isRing ? lines.length : lines.length - 1;
  const position = (line: number) => (line === lines.length ? period : wrap(lines[line] - lines[0]));
  const shares = lines.map((_, line): Share[] => {
    const below = line - (line % stride);
    if (line === below || line === end) return [[line, 1]];
    const above = Math.min(below + stride, end);
    const fraction = (position(line) - position(below)) / (position(above) - position(below));
    return [
      [below, 1 - fraction],
      [above % lines.length, fraction],
    ];
  });
  const indices = new Map(lines.map((value, line) => [value, line]));
  return { lines: lines.length, lineOf: (coordinate) => indices.get(wrap(coordinate)) ?? -1, shares };
}
