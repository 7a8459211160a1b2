import { sumOf } from "../../core/arithmetic.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { RankFrequencies } from "../../diagnostics/rank-histogram.js";
import type { StoredRun } from "../../runs/read-run.js";
import { evenlyChosen, rankBins } from "../diagnostic-cells.js";
import type { Section } from "../page.js";

const MOST_BARS = 41;
const MOST_CHARTS = 12;

/** Frequencies over that of a flat histogram. With many members, a bar is the mean of neighbouring ranks. */
export function rankChart(title: string, frequencies: RankFrequencies, leastTop = 1.5): Chart {
  const bins = rankBins(frequencies, MOST_BARS);
  const width = bins[0].length;
  const values = bins.map((shares) => (frequencies.length * sumOf(shares)) / shares.length);
  const label = `Members below the verifying value${width > 1 ? `, in bins of ${width}` : ""}`;
  return {
    kind: "bars",
    title,
    x: { label, categories: bins.map((_, bin) => String(bin * width)) },
    y: { label: "Frequency relative to flat", domain: [0, Math.max(leastTop, 1.08 * Math.max(...values))] },
    series: [{ label: "Frequency", values }],
    references: [{ y: 1 }],
  };
}

export function rankSections({ plotData }: StoredRun): Section[] {
  const histograms = Object.entries(plotData?.rankHistograms ?? {});
  if (histograms.length === 0) return [];
  const sentences = [
    plotData?.hasTruth
      ? "The rank of the truth among the background's members. Every grid point counts the same."
      : "The rank of each observation among the background's predictions, with observation error added to them.",
    "Flat is reliable; a U means too little spread, a dome too much, and a slope a bias.",
    histograms.length > MOST_CHARTS && `These are ${MOST_CHARTS} of the ${histograms.length}.`,
  ];
  const shown = evenlyChosen(histograms, MOST_CHARTS);
  // One axis for all, unless binning lowers the tallest bars.
  const tops = shown.map(([, shares]) => (shares.length > MOST_BARS ? 0 : 1.08 * shares.length * Math.max(...shares)));
  const charts = shown.map(([name, shares]) => rankChart(`Rank histogram: ${name}`, shares, Math.max(1.5, ...tops)));
  return [{ heading: "Rank histograms", text: sentences.filter(Boolean).join(" "), charts }];
}
