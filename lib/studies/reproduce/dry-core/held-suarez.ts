/** The climate of Held & Suarez (1994). */

import { meanOf } from "../../../core/arithmetic.js";
import type { Chart, ColorScale } from "../../../diagnostics/chart.js";
import { FreeRun } from "../../../models/free-run.js";
import { moist, moistParameters } from "../../../models/moist/moist.js";
import { fieldsOf } from "../../../models/moist/state.js";
import type { ByLength, Entry, EntryContext, Row } from "../entry.js";
import { lengthFor, storedBySeed } from "../entry.js";
import { latitudesOf, sigmaAxes, zonalMeans } from "../figures.js";
import { FROM_MEMORY } from "../source.js";
import { nameOf, type Resolution } from "./runs.js";

interface Extent extends Resolution {
  readonly spinupDays: number;
  readonly days: number;
}

/** Zonal and time means, level after level. */
interface Climate {
  readonly latitudes: number[];
  readonly sigma: number[];
  readonly u: number[];
  readonly t: number[];
  /** Of T about its zonal mean. */
  readonly variance: number[];
}

function climatesOf(context: EntryContext, extent: Extent): Promise<Climate[]> {
  return storedBySeed(context, { heldSuarez: extent }, async (seeded) => {
    const { days, ...options } = extent;
    const model = moist({ ...options, physics: "held-suarez" });
    const grid = moistParameters(model, "the Held–Suarez climate");
    await using run = await FreeRun.spunUp(model, seeded);
    const fields = fieldsOf(grid, run.state);
    const [u, t, variance] = [0, 1, 2].map(() => new Array<number>(grid.sigma.length * grid.latitudes).fill(0));
    for (let day = 0; day < days; day++) {
      await run.advance(24);
      const squares = fields.t.map((kelvin) => kelvin ** 2);
      const [wind, kelvin, square] = [fields.u, fields.t, squares].map((field) => zonalMeans(grid, field));
      for (let row = 0; row < u.length; row++) {
        u[row] += wind[row] / days;
        t[row] += kelvin[row] / days;
        variance[row] += (square[row] - kelvin[row] ** 2) / days;
      }
    }
    return { latitudes: latitudesOf(grid), sigma: [...grid.sigma], u, t, variance };
  });
}

/** The strongest westerly of one hemisphere, at the top of a parabola through it and its neighbours in latitude. */
function jetOf({ latitudes, sigma, u }: Climate, sign: number, levels = sigma.length) {
  const rows = latitudes.length;
  const candidates = u.slice(0, levels * rows).map((wind, at) => (sign * latitudes[at % rows] > 0 ? wind : -Infinity));
  const at = candidates.indexOf(Math.max(...candidates));
  const slope = (u[at + 1] - u[at - 1]) / 2;
  const offset = slope / (2 * u[at] - u[at + 1] - u[at - 1]);
  return {
    speed: u[at] + (slope * offset) / 2,
    latitude: Math.abs(latitudes[at % rows] + offset * (latitudes[rows / 2] - latitudes[rows / 2 - 1])),
    sigma: sigma[Math.floor(at / rows)],
  };
}

function rowsOf(climates: readonly Climate[]): Row[] {
  // The hemispheres of one run are not independent, so their mean is the seed's sample.
  const samplesOf = (quantity: keyof ReturnType<typeof jetOf>, levels?: number) =>
    climates.map((climate) => meanOf([1, -1].map((sign) => jetOf(climate, sign, levels)[quantity])));
  return [
    { kind: "number", label: "Speed of the jets (m/s)", target: "30", samples: samplesOf("speed") },
    { kind: "number", label: "Their latitude (°)", target: "45", samples: samplesOf("latitude") },
    { kind: "number", label: "Their σ", samples: samplesOf("sigma") },
    { kind: "number", label: "Strongest westerly on the lowest level (m/s)", samples: samplesOf("speed", 1) },
  ];
}

function section(climates: readonly Climate[], of: "u" | "t" | "variance", title: string, color: ColorScale): Chart {
  const [{ latitudes, sigma }] = climates;
  const values = climates[0][of].map((_, at) => meanOf(climates.map((climate) => climate[of][at])));
  return { kind: "contour", title, ...sigmaAxes(latitudes, sigma), values, color };
}

const EXTENTS: ByLength<Extent> = {
  quick: { truncation: 30, spinupDays: 60, days: 60 },
  full: { truncation: 42, levels: 16, spinupDays: 100, days: 200 },
  long: { truncation: 63, levels: 20, spinupDays: 200, days: 1000 },
};

export const HELD_SUAREZ_ENTRY: Entry = {
  name: "dry-core-held-suarez",
  title: "The Held–Suarez climate",
  setup:
    "Held & Suarez (1994): a dry, flat planet with relaxed temperature and drag near the ground, whose jets are near " +
    "30 m/s at about 45°. Zonal and time means, averaged over the two hemispheres.",
  source: FROM_MEMORY,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 300, quick: 15, long: 7500 },
  async run(context) {
    const extent = lengthFor(context, EXTENTS);
    const climates = await climatesOf(context, extent);
    return {
      extent: `${nameOf(extent)}, ${extent.days} days after ${extent.spinupDays} of spin-up.`,
      rows: rowsOf(climates),
      figures: [
        section(climates, "u", "Zonal wind", { label: "u (m/s)", scheme: "diverging" }),
        section(climates, "t", "Temperature", { label: "T (K)" }),
        section(climates, "variance", "Eddy variance of temperature", { label: "Variance (K²)" }),
      ],
    };
  },
};
