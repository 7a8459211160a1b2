import type { Axis } from "../../diagnostics/chart.js";
import type { Libraries } from "./libraries.js";
import { tickFormat } from "./text.js";

const MOST_CATEGORY_TICKS = 24;

/** An axis with its ends and ticks settled. */
export interface Scale {
  readonly label: string;
  readonly isLog: boolean;
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  readonly format: (tick: number) => string;
}

export const canShow = (axis: Axis, value: number): boolean => Number.isFinite(value) && (!axis.log || value > 0);

/** `padding` is a share of the range, added at each end that is not zero. */
function domainOf(axis: Axis, values: readonly number[], padding: number, { array }: Libraries): [number, number] {
  const shown = values.filter((value) => canShow(axis, value));
  const [low = 1, high = 1] = array.extent(axis.zero && !axis.log ? [0, ...shown] : shown);
  if (axis.log) {
    const factor = low === high ? 2 : (high / low) ** padding;
    return [low / factor, high * factor];
  }
  const isConstant = high - low <= 1e-12 * Math.abs(high);
  const margin = isConstant ? Math.abs(low) / 10 || 1 : (high - low) * padding;
  return [axis.zero && low === 0 ? 0 : low - margin, high + margin];
}

function logTicks(low: number, high: number, { array }: Libraries): number[] {
  const decades = Math.log10(high / low);
  const stride = Math.ceil(decades / 8);
  const ticks = array
    .range(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)) + 1)
    .filter((power) => power % stride === 0)
    .flatMap((power) => (decades > 3 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${power}`)))
    .filter((tick) => tick >= low && tick <= high);
  return ticks.length >= 3 ? ticks : array.ticks(low, high, 5);
}

/** Positions 0, 1, 2… with names; where there are too many to read, every n-th. */
export function categoryScale(label: string, names: readonly string[], margin = 0.5): Scale {
  const stride = Math.ceil(names.length / MOST_CATEGORY_TICKS);
  const ticks = [...names.keys()].filter((index) => index % stride === 0);
  return { label, isLog: false, domain: [-margin, names.length - 1 + margin], ticks, format: (tick) => names[tick] };
}

export function scaleOf(axis: Axis, values: readonly number[], padding: number, libraries: Libraries): Scale {
  if (axis.categories) return categoryScale(axis.label, axis.categories, padding > 0 ? 0.5 : 0);
  const domain = axis.domain ?? domainOf(axis, values, padding, libraries);
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const all = axis.log ? logTicks(low, high, libraries) : libraries.array.ticks(low, high, 6);
  // Counts, such as members or ranks, have no halves.
  const whole = all.filter(Number.isInteger);
  const ticks = whole.length >= 2 && values.every(Number.isInteger) ? whole : all;
  return { label: axis.label, isLog: axis.log ?? false, domain, ticks, format: tickFormat(ticks, axis.log) };
}
