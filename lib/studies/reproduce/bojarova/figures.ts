import type { Chart, Series } from "../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../diagnostics/chart.js";
import { seriesOverSeeds } from "../figures.js";
import {
  growthAt,
  KAPPA,
  LEAD_HOURS,
  measuredIn,
  type Scheme,
  type Schemes,
  type Stage,
  spectrumOf,
} from "./schemes.js";

const CAPTION = "An analogue on the two-level model. Means over the seeds, with 95% intervals.";

function spectrumSeries(scheme: Scheme, stage: Stage): Series {
  const numbers = Array.from({ length: scheme.runs[0].result.members - 1 }, (_, axis) => axis + 1);
  const samples = numbers.map(
    (_, axis) => measuredIn(scheme, (run) => spectrumOf(run, stage)?.eigenvalues[axis].mean).samples,
  );
  return { ...seriesOverSeeds(scheme.label, numbers, samples), points: true };
}

function inflationSeries({ label, runs }: Scheme, scale: number): Series {
  const histories = runs.map(({ estimateSeries }) => estimateSeries?.rescalingFactor);
  const cycles = histories.find((history) => history)?.cycles ?? [];
  const samples = cycles.map((_, at) => histories.map((history) => scale * (history?.values[at] ?? Number.NaN)));
  return seriesOverSeeds(label, cycles, samples);
}

export function figuresOf(schemes: Schemes, spinup: number): Chart[] {
  const all = Object.values(schemes);
  const spectrum = (stage: Stage, name: string): Chart => {
    const title = `After figure 6, top: spectra of the ${name} perturbations`;
    const series = all.map((scheme) => spectrumSeries(scheme, stage));
    return lineChart(title, "Eigenvalue number", fromZero("Eigenvalue"), series, { caption: CAPTION });
  };
  const factors = all.map((scheme) => inflationSeries(scheme, scheme === schemes.corrected ? Math.sqrt(KAPPA) : 1));
  const samples = LEAD_HOURS.map((hours) => measuredIn(schemes.merged, growthAt(hours)).samples);
  const growth: Series[] = [
    { ...seriesOverSeeds(schemes.merged.label, LEAD_HOURS, samples), points: true },
    { label: "HIRLAM", x: [12, 24], y: [2, 3.75], points: "only" },
  ];
  const [lead, factor] = ["Lead (hours)", "Growth factor"].map(fromZero);
  return [
    spectrum("background", "forecast"),
    spectrum("analysis", "analysis"),
    lineChart("After figure 6, bottom: the inflation factor", "Cycle", fromZero("Π"), factors, {
      caption: `${CAPTION} ETKF-CORR's is shown times √κ, since its transform shrinks less by about that factor.`,
      shades: [{ from: 0, to: spinup, label: "Not scored" }],
    }),
    lineChart("After figure 9a: the fastest energy growth", lead, factor, growth, { caption: CAPTION }),
  ];
}
