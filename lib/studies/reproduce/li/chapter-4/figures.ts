import type { SpectralGrid } from "../../../../core/kernels/spectral.js";
import type { Chart, Series } from "../../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../../diagnostics/chart.js";
import type { Quantity } from "../../entry.js";
import { measured } from "../../entry.js";
import { gridMap, OVER_SEEDS, pointsOf, pointsOverSeeds, seriesOverSeeds } from "../../figures.js";
import { percentAbove, ratioOf } from "../../rows.js";
import { type ErrorPatterns, INTERVAL_HOURS } from "./error-patterns.js";
import { analysisError, forecastError, METHODS, type Method, RANKED, type Runs } from "./methods.js";

const PRESSURES_HPA = [100, 200, 300, 500, 700, 850, 925];
const AMPLITUDE_DAYS = 5;

/** Li's analysis errors at one pressure, in the order of `RANKED` (tables 4.1 and 4.3). None is printed for LDM+. */
const FIELDS = [
  { name: "u", label: "zonal wind", units: "m/s", factor: 1, hpa: 200, published: [5.45, 2.19, 1.88, 1.87, 1.76] },
  { name: "t", label: "temperature", units: "K", factor: 1, hpa: 925, published: [3.19, 2.02, 1.43, 1.37, 1.3] },
  { name: "z", label: "height", units: "m", factor: 1, hpa: 500, published: [48.5, 25.84, 23.82, 19.54, 17.32] },
  { name: "q", label: "humidity", units: "g/kg", factor: 1000, hpa: 850, published: [0.93, 0.59, 0.48, 0.61, 0.47] },
];
type Field = (typeof FIELDS)[number];

function samplesOf(runs: Runs, method: Method, error: (variable: string) => Quantity, field: Field, hpa: number) {
  return measured(runs[method], error(`${field.name}${hpa}hPa`)).samples.map((value) => field.factor * value);
}

function againstPublished(runs: Runs, field: Field): Chart {
  const samples = METHODS.map((method) => samplesOf(runs, method, analysisError, field, field.hpa));
  const title = `Tables 4.1 and 4.3: analysis error of ${field.label} at ${field.hpa} hPa`;
  const series = [pointsOverSeeds("Ours", samples), pointsOf("Li", field.published)];
  return lineChart(title, { label: "Method", categories: METHODS }, fromZero(`RMS error (${field.units})`), series, {
    caption: `${OVER_SEEDS} Li's model and truth are others, so only the order can be compared.`,
  });
}

function profiles(runs: Runs, title: string, error: (variable: string) => Quantity): Chart[] {
  const caption = `${OVER_SEEDS} The control is off the scale, and left out.`;
  return FIELDS.map((field) => {
    const samples = (method: Method) => PRESSURES_HPA.map((hpa) => samplesOf(runs, method, error, field, hpa));
    const series = RANKED.slice(1).map((method) => seriesOverSeeds(method, PRESSURES_HPA, samples(method)));
    const y = fromZero(`RMS error (${field.units})`);
    return lineChart(`${title} of ${field.label}`, "Pressure (hPa)", y, series, { caption });
  });
}

function pairedWithAdditive(runs: Runs): Chart {
  const methods = RANKED.filter((method) => method !== "Control" && method !== "Additive");
  const seriesOf = (label: string, error: Quantity): Series => {
    const base = measured(runs.Additive, error);
    const samples = methods.map((method) => ratioOf(measured(runs[method], error), base, percentAbove).samples);
    return pointsOverSeeds(label, samples);
  };
  const series = [seriesOf("Analysis", analysisError()), seriesOf("48-hour forecast", forecastError())];
  const x = { label: "Method", categories: methods };
  return lineChart("Each method against additive inflation", x, "Change in the error (%)", series, {
    caption: "In the dry energy norm, paired by seed, with 95% intervals. Below zero is better.",
    references: [{ y: 0, label: "Additive" }],
  });
}

export function scoreFigures(runs: Runs): Chart[] {
  return [
    pairedWithAdditive(runs),
    ...FIELDS.map((field) => againstPublished(runs, field)),
    ...profiles(runs, "Figure 4.18: analysis error", analysisError),
    ...profiles(runs, "Figure 4.21: 48-hour forecast error", forecastError),
  ];
}

export function patternFigures({ mean, eofs }: ErrorPatterns, grid: SpectralGrid): Chart[] {
  const caption = "Of the 6-hour forecast minus the truth, in temperature on the lowest level, on the first seed.";
  const map = (title: string, values: readonly number[]): Chart => ({
    ...gridMap(grid, title, values, { label: "Error (K)", scheme: "diverging" }),
    caption,
  });
  const series = eofs.map(({ amplitudes }, mode) => {
    const y = amplitudes.slice(0, (24 * AMPLITUDE_DAYS) / INTERVAL_HOURS);
    return { label: `EOF ${mode + 1}`, x: y.map((_, at) => ((at + 1) * INTERVAL_HOURS) / 24), y, points: true };
  });
  return [
    map("Figure 4.1: the mean error", mean),
    ...eofs.slice(0, 2).map(({ pattern }, mode) => map(`Figure 4.2: EOF ${mode + 1}`, pattern)),
    lineChart("Figure 4.2: the EOFs' amplitudes", "Time (days)", "Amplitude (standard deviations)", series, {
      caption,
    }),
  ];
}
