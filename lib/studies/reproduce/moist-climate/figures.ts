import { GRAVITY, type MoistParameters } from "../../../core/kernels/moist.js";
import type { Chart, ColorScale } from "../../../diagnostics/chart.js";
import { fromZero, lineChart, numbersOf } from "../../../diagnostics/chart.js";
import { gridMap, latitudesOf, sigmaAxes, zonalMeans } from "../figures.js";
import type { Day, Season, Year } from "./year.js";

const MONTHS = { winter: "December to February", summer: "June to August" };
const LATITUDE = { label: "Latitude (°N)", domain: [-90, 90] } as const;

function windSection(model: MoistParameters, { seasons }: Year, season: keyof typeof MONTHS): Chart {
  return {
    kind: "contour",
    title: `Zonal-mean wind, ${MONTHS[season]}`,
    ...sigmaAxes(latitudesOf(model), [...model.sigma]),
    values: seasons[season].wind,
    color: { label: "Eastward wind (m/s)", scheme: "diverging", domain: [-45, 45] },
    overlay: { label: "Temperature (K)", values: seasons[season].kelvin },
  };
}

function zonalRain(model: MoistParameters, { seasons }: Year): Chart {
  const line = (label: string, season: Season, field: "rain" | "evaporation") => {
    const y = zonalMeans(model, seasons[season][field]);
    return { label, x: latitudesOf(model), y, dashed: field === "evaporation" };
  };
  const series = [
    line("Rain, Dec–Feb", "winter", "rain"),
    line("Rain, Jun–Aug", "summer", "rain"),
    line("Evaporation, all year", "annual", "evaporation"),
  ];
  return lineChart("Zonal-mean rain and evaporation", LATITUDE, fromZero("mm/day"), series);
}

function history({ daily }: Year, title: string, y: string, lines: Record<string, (day: Day) => number>): Chart {
  const x = numbersOf(daily);
  const series = Object.entries(lines).map(([label, of], at) => ({ label, x, y: daily.map(of), dashed: at === 1 }));
  return lineChart(title, "Day of the year", y, series);
}

export function climateFigures(model: MoistParameters, year: Year): Chart[] {
  const { winter, summer } = year.seasons;
  const heights = Array.from(model.surfaceGeopotential, (geopotential) => geopotential / GRAVITY);
  const storms: ColorScale = { label: "RMS 24 h change in pₛ (hPa)", domain: [0, 10] };
  const rain: ColorScale = { label: "Rain (mm/day)", levels: [0.5, 1, 2, 4, 6, 8, 12, 16] };
  return [
    windSection(model, year, "winter"),
    windSection(model, year, "summer"),
    gridMap(model, `Storm tracks, ${MONTHS.winter}`, winter.storminess.map(Math.sqrt), storms),
    gridMap(model, `Storm tracks, ${MONTHS.summer}`, summer.storminess.map(Math.sqrt), storms),
    gridMap(model, `Rain, ${MONTHS.winter}`, winter.rain, rain),
    gridMap(model, `Rain, ${MONTHS.summer}`, summer.rain, rain),
    zonalRain(model, year),
    gridMap(model, "Orography", heights, { label: "Height (m)", levels: [250, 500, 1000, 2000, 3000, 4000] }),
    history(year, "The water budget", "Sum since 1 January (kg/m²)", {
      "Change in water": ({ water }) => water - year.water.first,
      "Evaporation less rain": ({ netEvaporation }) => netEvaporation,
      "Added by the fixer": ({ fixedWater }) => fixedWater,
    }),
    history(year, "Kinetic energy", "Global mean (J/kg)", { "Kinetic energy": ({ kineticEnergy }) => kineticEnergy }),
    history(year, "Temperature", "Global mean (K)", { Temperature: ({ kelvin }) => kelvin }),
  ];
}
