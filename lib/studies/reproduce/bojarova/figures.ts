import type { Chart, Series } from "../../../diagnostics/chart.js";
import { meanOverSeeds } from "../verdict.js";
import {
  growthAt,
  KAPPA,
  LEAD_HOURS,
  type Scheme,
  type Schemes,
  type Stage,
  samplesOf,
  spectrumOf,
} from "./schemes.js";

const CAPTION = "An analogue on the two-level model. Means over the seeds, with 95% intervals.";

/** `samples` has a list for each x, with one value a seed. */
function overSeeds(label: string, x: readonly number[], samples: readonly number[][]): Series {
  const estimates = samples.map(meanOverSeeds);
  const ends = (end: number) => estimates.map(({ interval }) => interval?.[end] ?? Number.NaN);
  return { label, x, y: estimates.map(({ value }) => value), band: { low: ends(0), high: ends(1) } };
}

function spectrumSeries(scheme: Scheme, stage: Stage): Series {
  const numbers = Array.from({ length: scheme.runs[0].result.members - 1 }, (_, axis) => axis + 1);
  const samples = numbers.map((_, axis) =>
    samplesOf(scheme, (result) => spectrumOf(result, stage)?.eigenvalues[axis].mean),
  );
  return { ...overSeeds(scheme.label, numbers, samples), points: true };
}

function inflationSeries({ label, runs }: Scheme, scale: number): Series {
  const histories = runs.map(({ estimateSeries }) => estimateSeries?.rescalingFactor);
  const cycles = histories.find((history) => history)?.cycles ?? [];
  const samples = cycles.map((_, at) => histories.map((history) => scale * (history?.values[at] ?? Number.NaN)));
  return overSeeds(label, cycles, samples);
}

export function figuresOf(schemes: Schemes, spinup: number): Chart[] {
  const all = Object.values(schemes);
  const spectrum = (stage: Stage, name: string): Chart => ({
    kind: "lines",
    title: `After figure 6, top: spectra of the ${name} perturbations`,
    caption: CAPTION,
    x: { label: "Eigenvalue number" },
    y: { label: "Eigenvalue", zero: true },
    series: all.map((scheme) => spectrumSeries(scheme, stage)),
  });
  const growth = LEAD_HOURS.map((hours) => samplesOf(schemes.merged, growthAt(hours)));
  return [
    spectrum("background", "forecast"),
    spectrum("analysis", "analysis"),
    {
      kind: "lines",
      title: "After figure 6, bottom: the inflation factor",
      caption: `${CAPTION} ETKF-CORR's is shown times √κ, since its transform shrinks less by about that factor.`,
      x: { label: "Cycle" },
      y: { label: "Π", zero: true },
      series: all.map((scheme) => inflationSeries(scheme, scheme === schemes.corrected ? Math.sqrt(KAPPA) : 1)),
      shades: [{ from: 0, to: spinup, label: "Not scored" }],
    },
    {
      kind: "lines",
      title: "After figure 9a: the fastest energy growth",
      caption: CAPTION,
      x: { label: "Lead (hours)", zero: true },
      y: { label: "Growth factor", zero: true },
      series: [
        { ...overSeeds(schemes.merged.label, LEAD_HOURS, growth), points: true },
        { label: "HIRLAM", x: [12, 24], y: [2, 3.75], points: "only" },
      ],
    },
  ];
}
