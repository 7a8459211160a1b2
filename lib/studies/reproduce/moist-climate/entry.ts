import { dotOf, meanOf, sumOf } from "../../../core/arithmetic.js";
import { gaussianLatitudes } from "../../../core/gaussian-grid.js";
import type { MoistParameters } from "../../../core/kernels/moist.js";
import { moist, moistParameters } from "../../../models/moist/moist.js";
import type { Entry, Row } from "../entry.js";
import { storedBySeed } from "../entry.js";
import { zonalMeans } from "../figures.js";
import { bounded } from "../rows.js";
import { OUR_EXPECTATION } from "../source.js";
import { residualOf } from "./budgets.js";
import { climateFigures } from "./figures.js";
import { runYear, type Year } from "./year.js";

const DAYS = 365;
const JET_SIGMA = 0.2;
const TUNED_PHYSICS = "the physics was tuned to give a plausible climate";

/** The area mean of a grid field between two latitudes, in both hemispheres. */
function beltMean(model: MoistParameters, field: readonly number[], fromDegrees: number, toDegrees: number): number {
  const { degrees, weights } = gaussianLatitudes(model.latitudes);
  const inside = weights.map((weight, row) => {
    const latitude = Math.abs(degrees[row]);
    return latitude >= fromDegrees && latitude <= toDegrees ? weight : 0;
  });
  return dotOf(inside, zonalMeans(model, field)) / sumOf(inside);
}

function landOverSea(model: MoistParameters, rain: readonly number[]): number {
  const land = [...model.landFraction];
  const [overLand, overSea] = [land, land.map((share) => 1 - share)].map((shares) => {
    const weighted = shares.map((share, point) => share * rain[point]);
    return beltMean(model, weighted, 0, 10) / beltMean(model, shares, 0, 10);
  });
  return overLand / overSea;
}

/** The strongest zonal-mean westerly of one hemisphere's winter. */
function winterJet(model: MoistParameters, { seasons }: Year, isNorth: boolean): { speed: number; degrees: number } {
  const { degrees } = gaussianLatitudes(model.latitudes);
  const first = model.sigma.indexOf(JET_SIGMA) * model.latitudes;
  const winds = Array.from(degrees, (latitude, row) =>
    latitude > 0 === isNorth ? seasons[isNorth ? "winter" : "summer"].wind[first + row] : Number.NEGATIVE_INFINITY,
  );
  const speed = Math.max(...winds);
  return { speed, degrees: Math.abs(degrees[winds.indexOf(speed)]) };
}

function climateRows(model: MoistParameters, years: readonly (Year | null)[]): Row[] {
  type Quantity = (year: Year) => number;
  const samplesOf = (quantity: Quantity) => years.map((year) => (year ? quantity(year) : Number.NaN));
  const number = (label: string, quantity: Quantity): Row => ({ kind: "number", label, samples: samplesOf(quantity) });
  const below = (label: string, than: number, of: Quantity) => bounded(label, samplesOf(of), "below", than);
  const above = (label: string, than: number, of: Quantity) =>
    bounded(label, samplesOf(of), "above", than, { fitted: TUNED_PHYSICS });
  const storms = ({ seasons }: Year, from: number, to: number) =>
    Math.sqrt(beltMean(model, seasons.annual.storminess, from, to));
  const rain = ({ seasons }: Year, from: number, to: number) => beltMean(model, seasons.annual.rain, from, to);
  const jets = ["Northern", "Southern"].flatMap((name, index) => [
    above(`${name} winter jet at σ = ${JET_SIGMA} (m/s)`, 25, (year) => winterJet(model, year, index === 0).speed),
    number(`${name} winter jet: latitude (°)`, (year) => winterJet(model, year, index === 0).degrees),
  ]);
  return [
    { kind: "rate", label: "Runs that blow up", count: years.filter((year) => !year).length, trials: years.length },
    number("Fastest wind (m/s)", ({ daily }) => Math.max(...daily.map(({ fastestWind }) => fastestWind))),
    number(
      "Mean temperature, last day less first (K)",
      ({ daily }) => daily[daily.length - 1].kelvin - daily[0].kelvin,
    ),
    ...jets,
    number("Storms at 40–65° (hPa)", (year) => storms(year, 40, 65)),
    above("Storms at 40–65° over those at 0–20°", 3, (year) => storms(year, 40, 65) / storms(year, 0, 20)),
    number("Rain (mm/day)", ({ water }) => water.lost / DAYS),
    above("Rain at 0–10° over that at 20–30°", 2, (year) => rain(year, 0, 10) / rain(year, 20, 30)),
    number("Rain at 0–10°: land over sea", ({ seasons }) => landOverSea(model, seasons.annual.rain)),
    number("Water in the air (kg/m²)", ({ daily }) => meanOf(daily.map(({ water }) => water))),
    number("Negative water (% of it)", ({ daily }) => 100 * meanOf(daily.map((day) => day.negativeWater / day.water))),
    below("Water: unexplained in a year (kg/m²)", 1e-6, ({ water }) => Math.abs(residualOf(water))),
    number("Water: the fixer's net addition (% of rain)", ({ water }) => (100 * water.fixed) / water.lost),
    below("Water: the fixer's gross work (% of rain)", 1, ({ water }) => (100 * water.fixedGross) / water.lost),
    below("Mass: change in a year (Pa)", 1e-3, ({ mass }) => Math.abs(mass.last - mass.first)),
    number("Mass: the fixer's net addition in a year (Pa)", ({ mass }) => mass.fixed),
    below("Mass: the fixer's gross work in a year (% of it)", 1, ({ mass }) => (100 * mass.fixedGross) / mass.first),
  ];
}

export const MOIST_CLIMATE_ENTRY: Entry = {
  name: "moist-climate",
  title: "A year of the moist model, with its mass and water budgets",
  setup:
    "Free runs of the default model from 1 January, after its spin-up. The bounds are our own, not a paper's. Storms " +
    "are the root mean square of the change in surface pressure over 24 h. A fixer's gross work is the sum of the " +
    "sizes of its corrections, which come every 6 h.",
  source: OUR_EXPECTATION,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 65, quick: 15 },
  async run(context) {
    const truncation = context.quick ? 15 : 30;
    const model = moist({ truncation });
    const parameters = moistParameters(model, "moist-climate");
    const years = await storedBySeed(context, { moistYear: truncation }, (seeded) => runYear(model, DAYS, seeded));
    const shown = years.find((year) => year !== null);
    return {
      extent: `Each seed runs ${DAYS} days at T${truncation}. The figures show the first that finished.`,
      rows: climateRows(parameters, years),
      figures: shown ? climateFigures(parameters, shown) : [],
    };
  },
};
