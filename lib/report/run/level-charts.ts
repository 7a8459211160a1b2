/** Figures with a vertical coordinate as their y. */

import { capitalized, withUnits } from "../../core/words.js";
import { type Axis, type Chart, type ColorScale, fromZero, lineChart, type Series } from "../../diagnostics/chart.js";
import type { Profile } from "../../diagnostics/profiles.js";

function levelAxis({ coordinate, values, isDownward }: Profile<unknown>, padding: number): Axis {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const [least, most] = [low - padding * (high - low), high + padding * (high - low)];
  return { label: capitalized(coordinate), domain: isDownward ? [most, least] : [least, most] };
}

/** Curves with nothing above zero are left out, such as the spread of one state. */
export function levelChart(profile: Profile<unknown>, what: string, curves: readonly Omit<Series, "y">[]): Chart {
  const series = curves
    .filter(({ x }) => Array.from(x).some((value) => value > 0))
    .map((curve) => ({ ...curve, y: profile.values, points: true }));
  const title = `${what}: ${profile.field} by ${profile.coordinate.replace(/ \(.*/, "")}`;
  return lineChart(title, fromZero(withUnits("Root mean square", profile.units)), levelAxis(profile, 0.05), series);
}

/** A field by latitude and level. `rows` has the values along the latitudes of each of the profile's levels. */
export function crossSection(
  profile: Profile<unknown>,
  title: string,
  latitudes: readonly number[],
  rows: readonly (readonly number[])[],
  color: ColorScale,
): Chart {
  const y = { ...levelAxis(profile, 0), values: profile.values };
  return { kind: "contour", title, x: { label: "Latitude (°N)", values: latitudes }, y, values: rows.flat(), color };
}
