/** Free runs: the zonal-mean climate (figure 1) and the kinetic-energy spectrum (figure 10). */
import type { ComponentConfig } from "../../../config/component.js";
import { models } from "../../../config/components.js";
import { meanOf, medianOf } from "../../../core/arithmetic.js";
import type { Chart, Series } from "../../../diagnostics/chart.js";
import { lineChart } from "../../../diagnostics/chart.js";
import { type ModelClimate, modelClimate } from "../../model-climate.js";
import type { Entry, EntryContext, Row } from "../entry.js";
import { storedBySeed } from "../entry.js";
import { claim } from "../rows.js";
import { PAPER_CLAIM } from "../source.js";
import { T31, T42 } from "./setup.js";

const SKEB_AMPLITUDE = 1;
const MODELS = [
  { name: "T31", config: T31 },
  { name: "T42", config: T42 },
  { name: "T31 with SKEB", config: { ...T31, skeb: { amplitude: SKEB_AMPLITUDE } } },
];

interface Climate {
  readonly zonalMeans: ModelClimate["zonalMeans"];
  /** By total wavenumber, from 0. */
  readonly energy: readonly number[];
}

function climatesOf(context: EntryContext, config: ComponentConfig, days: number): Promise<Climate[]> {
  return storedBySeed(context, { climateOf: config, days }, async ({ backend, signal }, seed) => {
    const model = await models.build(config);
    const { zonalMeans, spectrum } = await modelClimate({ model, days, seed, backend, signal });
    return { zonalMeans, energy: spectrum?.power ?? [] };
  });
}

/** A mean would blend the model's two climates into one that no run has. */
const medianOfLists = (lists: readonly (readonly number[])[]): number[] =>
  lists[0].map((_, index) => medianOf(lists.map((list) => list[index])));

const caption = "The median over seeds.";

/** `runs` is indexed by model, then by seed. */
function zonalFigure(title: string, label: string, variable: RegExp, runs: readonly Climate[][]): Chart {
  const series = runs.slice(0, 2).flatMap((climates, model) =>
    climates[0].zonalMeans.flatMap(({ name, latitudes }, field): Series[] => {
      if (!variable.test(name)) return [];
      const y = medianOfLists(climates.map(({ zonalMeans }) => zonalMeans[field].mean));
      return [{ label: `${MODELS[model].name}: ${name}`, x: latitudes, y, color: model, dashed: name.includes("750") }];
    }),
  );
  return { kind: "lines", title, caption, x: { label: "Latitude (°N)", domain: [-90, 90] }, y: { label }, series };
}

function spectrumFigure(runs: readonly Climate[][]): Chart {
  const series = runs.map((climates, model) => {
    const y = medianOfLists(climates.map(({ energy }) => energy)).slice(1);
    return { label: MODELS[model].name, x: y.map((_, index) => index + 1), y };
  });
  const [from, to] = [10, 42];
  const start = 3 * series[1].y[from - 1];
  const slope = { label: "Slope −3", x: [from, to], y: [start, start * (to / from) ** -3], dashed: true };
  const [x, y] = ["Total wavenumber", "Kinetic energy (m²/s²)"].map((label) => ({ label, log: true }));
  return lineChart("Figure 10: kinetic-energy spectra", x, y, [...series, slope], { caption });
}

const SMALL_SCALES = { first: 20, last: 31 };

/** The root mean square of log₁₀ of the ratio of two spectra, over the wavenumbers 1 to 31. */
export function spectralDistance(energy: readonly number[], target: readonly number[]): number {
  return Math.sqrt(meanOf(energy.slice(1, 32).map((value, index) => Math.log10(value / target[index + 1]) ** 2)));
}

/** Counts the runs in the model's other climate, whose upper wind at the equator is westerly in the time mean. */
function superrotationRow(climates: readonly Climate[], model: number): Row {
  const isWesterly = ({ name, latitudes, mean }: Climate["zonalMeans"][number]) =>
    /^u.*250/.test(name) && meanOf(mean.filter((_, row) => Math.abs(latitudes[row]) < 5)) > 0;
  const count = climates.filter(({ zonalMeans }) => zonalMeans.some(isWesterly)).length;
  return { kind: "rate", label: `Runs that superrotate: ${MODELS[model].name}`, count, trials: climates.length };
}

function rowsOf([plain, truth, backscatter]: readonly Climate[][]): Row[] {
  const smallScales = ({ energy }: Climate) => meanOf(energy.slice(SMALL_SCALES.first, SMALL_SCALES.last + 1));
  const shares = (climates: Climate[]) => climates.map((each, seed) => smallScales(each) / smallScales(truth[seed]));
  const distances = (climates: Climate[]) =>
    climates.map(({ energy }, seed) => spectralDistance(energy, truth[seed].energy));
  const band = `Energy at wavenumbers ${SMALL_SCALES.first}–${SMALL_SCALES.last} over T42's`;
  return [
    { kind: "claim", label: `${band}: T31`, samples: shares(plain), is: "below", than: 1 },
    { kind: "number", label: `${band}: with SKEB`, samples: shares(backscatter) },
    { kind: "number", label: "Distance from T42's spectrum: T31", samples: distances(plain) },
    claim("SKEB brings it closer: change in distance", distances(backscatter), "below", distances(plain)),
  ];
}

export const CLIMATE_ENTRY: Entry = {
  name: "whitaker-hamill-climate",
  title: "The model's climate and spectrum, with and without backscatter",
  setup:
    `Whitaker & Hamill (2012), figures 1 and 10. Free runs at T31, at T42, and at T31 with SKEB of amplitude ${SKEB_AMPLITUDE}, ` +
    "whose units are not the paper's. The distance between two spectra is the root mean square of log₁₀ of their " +
    "ratio, over wavenumbers 1–31.",
  source: PAPER_CLAIM,
  seeds: { full: 4, quick: 3 },
  costSeconds: { full: 30, quick: 15, long: 90 },
  async run(context) {
    const days = context.long ? 1000 : context.quick ? 30 : 250;
    const runs: Climate[][] = [];
    for (const { config } of MODELS) runs.push(await climatesOf(context, config, days));
    return {
      extent: `Each seed runs ${days} days after 150 of spin-up (the paper: one run of 1000).`,
      rows: [...rowsOf(runs), ...runs.map(superrotationRow)],
      figures: [
        zonalFigure("Figure 1a: zonal and time mean of the zonal wind", "Wind (m/s)", /^u/, runs),
        zonalFigure("Figure 1b: zonal and time mean of potential temperature", "θ (K)", /^theta/, runs),
        spectrumFigure(runs),
      ],
    };
  },
};
