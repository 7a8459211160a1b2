import { capitalized, withUnits } from "../../core/words.js";
import { type Chart, lineChart } from "../../diagnostics/chart.js";
import type { SpectrumLabels, StageSpectra } from "../../diagnostics/plot-data.js";
import type { Spectra } from "../../diagnostics/spectra.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section } from "../page.js";
import { COLORS, counted, hasSpread, STAGES } from "./labels.js";

const MOST_POINTS = 500;

/** From wavenumber 1, which a logarithmic axis can show. Many wavenumbers are averaged in bands of growing width. */
function curve(power: readonly number[]): { x: number[]; y: number[] } {
  const growth = power.length > MOST_POINTS ? 1.02 : 1;
  const x: number[] = [];
  const y: number[] = [];
  for (let first = 1; first < power.length; ) {
    const band = power.slice(first, Math.max(first + 1, Math.floor(first * growth)));
    x.push(first + (band.length - 1) / 2);
    y.push(band.reduce((sum, value) => sum + value, 0) / band.length);
    first += band.length;
  }
  return { x, y };
}

type Powers = readonly (readonly [label: string, power: readonly number[] | undefined, color: number])[];

/** One chart for each stage, on one scale. The mean is dashed, or it would hide the truth. None if there is no power to draw. */
function stageCharts(labels: SpectrumLabels, powersAt: (stage: (typeof STAGES)[number]) => Powers): Chart[] {
  const series = STAGES.map((stage) =>
    powersAt(stage).flatMap(([label, power, color]) =>
      power ? [{ label, ...curve(power), color, dashed: color === COLORS.mean }] : [],
    ),
  );
  const powers = series.flat().flatMap(({ y }) => y.filter((power) => power > 0));
  if (powers.length === 0) return [];
  const domain = [Math.min(...powers) / 1.5, Math.max(...powers) * 1.5] as const;
  const x = { label: capitalized(labels.wavenumber), log: true };
  const y = { label: withUnits(capitalized(labels.quantity), labels.units), log: true, domain };
  return STAGES.map((stage, index) => lineChart(`${capitalized(stage)} spectra`, x, y, series[index]));
}

const errorAndSpread = ({ error, spread }: StageSpectra): Powers => [
  ["Error", error, COLORS.error],
  ["Spread", hasSpread(spread) ? spread : undefined, COLORS.spread],
];

const READING = " Where the spread lies below the error, the ensemble is too sure of that scale.";

/** The sampled spectra, unless the run has those of every cycle. */
export function spectrumSections({ plotData, result }: StoredRun): Section[] {
  if (!plotData?.spectra || result?.diagnostics?.spectra) return [];
  const { spectra, hasTruth } = plotData;
  const charts = stageCharts(spectra, (stage) => [
    [hasTruth ? "Truth" : "Analysis mean", spectra.state, COLORS.other],
    ...errorAndSpread(spectra[stage]),
  ]);
  const text = `Time means over ${counted(spectra.samples, "evenly spaced scored cycle")}.${hasTruth && hasSpread(spectra.background.spread) ? READING : ""}`;
  return charts.length > 0 ? [{ heading: "Spectra", text, charts }] : [];
}

export function everyCycleSpectraSection(spectra: Spectra): Section {
  const charts = stageCharts(spectra, (stage) => [
    ["Truth", spectra.truth, COLORS.other],
    ["Ensemble mean", spectra[stage].mean, COLORS.mean],
    ...errorAndSpread(spectra[stage]),
  ]);
  const reading = spectra.truth && hasSpread(spectra.background.spread) ? READING : "";
  return { heading: "Spectra", text: `Time means over every scored cycle.${reading}`, charts };
}
