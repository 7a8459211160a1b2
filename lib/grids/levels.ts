import { refuseFile } from "../core/errors.js";
import type { VerticalAxis } from "../core/state/fields.js";
import { Axis, ascendingNodes } from "./axis.js";

const PASCALS_PER_UNIT: ReadonlyMap<string, number> = new Map([
  ["Pa", 1],
  ["hPa", 100],
]);

/** NaN if the units are not those of a pressure. */
export function pascalsOf(level: number, units = ""): number {
  return level * (PASCALS_PER_UNIT.get(units) ?? Number.NaN);
}

/** The relative rounding of single precision, with a little to spare. */
const SINGLE_PRECISION = 1e-7;

function metresPerUnit(units: string): number | undefined {
  const match = /^(k|c|kilo|centi)?(m|met(er|re)s?)$/i.exec(units.trim());
  if (!match) return undefined;
  return match[1] === undefined ? 1 : /^k/i.test(match[1]) ? 1000 : 0.01;
}

function pascalsPerUnit({ name, units, pascalsPerUnit }: VerticalAxis): number {
  const pascals = pascalsPerUnit ?? PASCALS_PER_UNIT.get(units);
  if (pascals !== undefined) return pascals;
  refuseFile(`the pressure levels "${name}" are in an unknown unit, "${units}"`);
}

/** The coordinate in which levels are interpolated and localized: ln(pressure in Pa), or the axis's own value. */
export function heightsOf(axis: VerticalAxis): Float64Array {
  const pascals = axis.kind === "pressure" ? pascalsPerUnit(axis) : undefined;
  const heights = axis.values.map((value) => (pascals === undefined ? value : Math.log(value * pascals)));
  const bad = heights.findIndex((height, at) => !Number.isFinite(height) || heights.indexOf(height) < at);
  if (bad < 0) return heights;
  const rule = pascals === undefined ? "finite" : "above zero";
  refuseFile(`"${axis.name}" has a level of ${axis.values[bad]}; levels must be ${rule} and all different`);
}

/** Places observations among a field's levels. After `find`, `axis` holds the two levels and their weights. */
export class Levels {
  readonly axis: Axis;
  /** That of the last observation found, as in `heightsOf`. NaN for a field with no levels. */
  height = Number.NaN;
  /** What a level in each usable unit is multiplied by, to give pascals or the axis's own unit. */
  private readonly factors = new Map<string | undefined, number>();

  constructor(private readonly vertical: VerticalAxis | undefined) {
    const heights = vertical ? heightsOf(vertical) : Float64Array.of(0);
    const isPressure = vertical?.kind === "pressure";
    const scale = isPressure ? 1 : heights.reduce((most, height) => Math.max(most, Math.abs(height)), 0);
    const tolerance = SINGLE_PRECISION * scale;
    this.axis = new Axis(ascendingNodes(heights), { node: tolerance, edge: tolerance });
    if (!vertical) return;
    this.factors.set(undefined, isPressure ? pascalsPerUnit(vertical) : 1);
    const metres = metresPerUnit(vertical.units);
    if (isPressure) for (const [units, pascals] of PASCALS_PER_UNIT) this.factors.set(units, pascals);
    else if (metres !== undefined) this.factors.set("m", 1 / metres);
    else if (countsLevels(vertical)) this.factors.set("level", 1);
  }

  /** Returns why the level cannot be used, if it cannot. `units` is undefined for the axis's own. */
  find(level: number, units: string | undefined): "unusable-level" | "outside-levels" | undefined {
    const { vertical, axis } = this;
    if (!vertical) {
      // A report that says it is aloft or at depth must not be taken for the surface.
      const isSurface = Number.isNaN(level) || units === undefined || units === "surface";
      return isSurface || (units === "m" && Math.abs(level) <= SURFACE_METRES) ? undefined : "unusable-level";
    }
    if (Number.isNaN(level) && units !== "surface" && axis.values.length === 1) {
      this.height = axis.values[0];
    } else {
      const factor = this.factors.get(units);
      if (factor === undefined || Number.isNaN(level)) return "unusable-level";
      this.height = vertical.kind === "pressure" ? Math.log(level * factor) : level * factor;
    }
    return axis.find(this.height) ? undefined : "outside-levels";
  }
}

/** The standard height of an anemometer, and the depth of a ship's intake. */
const SURFACE_METRES = 10;

function countsLevels({ units, values }: VerticalAxis): boolean {
  return /^(1|levels?|layers?|none|-)?$/i.test(units.trim()) && values.every(Number.isInteger);
}
