/** What a reanalysis must hold, and how its variables are known. */
import { GRAVITY } from "../../core/kernels/moist.js";

/** A stored value × scale + offset is in SI units. */
export interface Conversion {
  readonly scale: number;
  readonly offset: number;
}

export interface Quantity {
  readonly description: string;
  /** The first is the NCEP/NCAR reanalysis's. */
  readonly names: readonly string[];
  readonly hasLevels: boolean;
  /** By their spelling in lower case. The first is SI. */
  readonly units: Readonly<Record<string, Conversion>>;
  /** In SI units. A value beyond it is in other units than the file says, or is another quantity. */
  readonly range: readonly [least: number, most: number];
}

function spelt(spellings: string, scale = 1, offset = 0): Record<string, Conversion> {
  return Object.fromEntries(spellings.split(", ").map((spelling) => [spelling, { scale, offset }]));
}

const wind = { hasLevels: true, units: spelt("m/s, m s-1, m s**-1, m s^-1"), range: [-300, 300] } as const;

export const QUANTITIES = {
  u: { description: "eastward wind", names: ["uwnd", "u", "ua"], ...wind },
  v: { description: "northward wind", names: ["vwnd", "v", "va"], ...wind },
  t: {
    description: "temperature",
    names: ["air", "t", "ta"],
    hasLevels: true,
    units: { ...spelt("k, degk, kelvin"), ...spelt("degc, celsius", 1, 273.15) },
    range: [130, 370],
  },
  q: {
    description: "specific humidity",
    names: ["shum", "q", "hus"],
    hasLevels: true,
    units: { ...spelt("kg/kg, kg kg-1, kg kg**-1, 1"), ...spelt("g/kg, grams/kg, g kg-1", 1e-3) },
    range: [-0.005, 0.1],
  },
  height: {
    description: "geopotential height",
    names: ["hgt", "z", "zg"],
    hasLevels: true,
    units: { ...spelt("m, gpm"), ...spelt("m2/s2, m2 s-2, m**2 s**-2", 1 / GRAVITY) },
    range: [-1500, 100_000],
  },
  ps: {
    description: "surface pressure",
    names: ["pres", "sp", "ps"],
    hasLevels: false,
    units: { ...spelt("pa, pascal, pascals"), ...spelt("hpa, mb, millibar, millibars", 100) },
    range: [40_000, 115_000],
  },
} as const satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

export const QUANTITY_NAMES = Object.keys(QUANTITIES) as QuantityName[];
