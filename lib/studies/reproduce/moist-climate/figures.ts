import { gaussianLatitudes } from "../../../core/gaussian-grid.js";
import { GRAVITY, type MoistParameters } from "../../../core/kernels/moist.js";
import type { Chart, ColorScale } from "../../../diagnostics/chart.js";
import { type Day, rowMeans, type Season, type Year } from "./year.js";

const MONTHS = { winter: "December to February", summer: "June to August" };
const LATITUDE = { label: "Latitude (°N)", domain: [-90, 90] } as const;

const latitudesOf = (model: MoistParameters) => [...gaussianLatitudes(model.latitudes).degrees];

function map(model: MoistParameters, title: string, values: readonly number[], color: ColorScale): Chart {
  const longitudes = Array.from({ length: model.longitudes }, (_, column) => (360 * column) / model.longitudes);
  return { kind: "map", title, latitudes: latitudesOf(model), longitudes, values, color };
}

function windSection(model: MoistParameters, { seasons }: Year, season: keyof typeof MONTHS): Chart {
  const sigma = [...model.sigma];
  return {
    kind: "contour",
    title: `Zonal-mean wind, ${MONTHS[season]}`,
    x: { label: LATITUDE.label, values: latitudesOf(model) },
    y: { label: "σ", values: sigma, domain: [sigma[0], sigma[sigma.length - 1]] },
    values: seasons[season].wind,
    color: { label: "Eastward wind (m/s)", scheme: "diverging", domain: [-45, 45] },
    overlay: { label: "Temperature (K)", values: seasons[season].kelvin },
  };
}

function zonalRain(model: MoistParameters, { seasons }: Year): Chart {
  const line = (label: string, season: Season, field: "rain" | "evaporation") => {
    const y = rowMeans(seasons[season][field], model.longitudes);
    return { label, x: latitudesOf(model), y, dashed: field === "evaporation" };
  };
  const series = [
    line("Rain, Dec–Feb", "winter", "rain"),
    line("Rain, Jun–Aug", "summer", "rain"),
    line("Evaporation, all year", "annual", "evaporation"),
  ];
  return {
    kind: "lines",
    title: "Zonal-mean rain and evaporation",
    x: LATITUDE,
    y: { label: "mm/day", zero: true },
    series,
  };
}

function history({ daily }: Year, title: string, label: string, lines: Record<string, (day: Day) => number>): Chart {
  const x = daily.map((_, day) => day + 1);
  const series = Object.entries(lines).map(([name, value], index) => ({
    label: name,
    x,
    y: daily.map(value),
    dashed: index === 1,
  }));
  return { kind: "lines", title, x: { label: "Day of the year" }, y: { label }, series };
}

export function climateFigures(model: MoistParameters, year: Year): Chart[] {
  const { winter, summer } = year.seasons;
  const heights = Array.from(model.surfaceGeopotential, (geopotential) => geopotential / GRAVITY);
  const storms: ColorScale = { label: "RMS 24 h change in pₛ (hPa)", domain: [0, 10] };
  const rain: ColorScale = { label: "Rain (mm/day)", levels: [0.5, 1, 2, 4, 6, 8, 12, 16] };
  return [
    windSection(model, year, "winter"),
    windSection(model, year, "summer"),
    map(model, `Storm tracks, ${MONTHS.winter}`, winter.storminess.map(Math.sqrt), storms),
    map(model, `Storm tracks, ${MONTHS.summer}`, summer.storminess.map(Math.sqrt), storms),
    map(model, `Rain, ${MONTHS.winter}`, winter.rain, rain),
    map(model, `Rain, ${MONTHS.summer}`, summer.rain, rain),
    zonalRain(model, year),
    map(model, "Orography", heights, { label: "Height (m)", levels: [250, 500, 1000, 2000, 3000, 4000] }),
    history(year, "The water budget", "Sum since 1 January (kg/m²)", {
      "Change in water": ({ water }) => water - year.water.first,
      "Evaporation less rain": ({ netEvaporation }) => netEvaporation,
      "Added by the fixer": ({ fixedWater }) => fixedWater,
    }),
    history(year, "Kinetic energy", "Global mean (J/kg)", { "Kinetic energy": ({ kineticEnergy }) => kineticEnergy }),
    history(year, "Temperature", "Global mean (K)", { Temperature: ({ kelvin }) => kelvin }),
  ];
}
