import type { Chart, Series } from "../../../diagnostics/chart.js";
import { measured } from "../entry.js";
import { seriesOverSeeds } from "../series.js";
import { meanOverSeeds } from "../verdict.js";
import { NAMES, type Name, type Runs, SCORED } from "./configurations.js";
import { atLead, influence, type Quantity, spread, vccSize, WAVES, waveSpreads } from "./quantities.js";

const INTERVALS = "Means over the seeds, with 95% intervals.";
const PUBLISHED_SPREADS = [0.4, 1, 1.25, 1.65];

/** A point with an error bar for each configuration. */
function byConfiguration(
  names: readonly Name[],
  label: string,
  samples: (name: Name) => number[],
  others: Series[] = [],
) {
  const ours = seriesOverSeeds("Ours", [...names.keys()], names.map(samples));
  return {
    kind: "lines",
    x: { label: "Configuration", categories: names },
    y: { label, zero: true },
    series: [{ ...ours, points: "only" }, ...others],
    caption: INTERVALS,
  } as const;
}

function byLead(runs: Runs, leadHours: readonly number[], score: Parameters<typeof atLead>[1], label: string) {
  const days = leadHours.map((hours) => hours / 24);
  const series = SCORED.map((name) => {
    const samples = leadHours.map((hours) => measured(runs[name], atLead(hours, score)).samples);
    return { ...seriesOverSeeds(name, days, samples), color: NAMES.indexOf(name) };
  });
  return { kind: "lines", x: { label: "Lead (days)" }, y: { label }, series, caption: INTERVALS } as const;
}

function waveFigure(runs: Runs, wave: (typeof WAVES)[number]): Chart {
  const series = NAMES.map((name) => {
    const spectra = runs[name].map((result) => waveSpreads(result, wave));
    const wavenumbers = [...spectra[0].keys()].slice(1);
    const y = wavenumbers.map((at) => meanOverSeeds(spectra.map((spectrum) => spectrum[at] ?? Number.NaN)).value);
    return { label: name, x: wavenumbers, y };
  });
  return {
    kind: "lines",
    title: `Figure 7: spread in the ${wave === "balanced" ? wave : `${wave} inertia-gravity`} modes`,
    x: { label: "Zonal wavenumber", log: true },
    y: { label: "Background spread (m/s)", log: true },
    series,
  };
}

export function figuresOf(runs: Runs, leadHours: readonly number[]): Chart[] {
  const of = (quantity: Quantity) => (name: Name) => measured(runs[name], quantity).samples;
  const relativeSpread = (name: Name) => of(spread)(name).map((value, seed) => value / of(spread)("OBS")[seed]);
  const published: Series = {
    label: "Published",
    x: [...PUBLISHED_SPREADS.keys()],
    y: PUBLISHED_SPREADS,
    points: "only",
  };
  return [
    { title: "Spread relative to OBS", ...byConfiguration(NAMES, "Ratio of spreads", relativeSpread, [published]) },
    ...WAVES.map((wave) => waveFigure(runs, wave)),
    { title: "Figure 9: observation influence", ...byConfiguration(SCORED, "tr(HK) / p", of(influence)) },
    { title: "Figure 10: variance consistency check", ...byConfiguration(SCORED, "Mean |VCC|", of(vccSize)) },
    {
      title: "Figure 11: spread and error of the forecasts",
      ...byLead(runs, leadHours, "spreadErrorRatio", "Spread / error"),
      references: [{ y: 1, label: "Reliable" }],
    },
    { title: "Figure 12a: probabilistic skill", ...byLead(runs, leadHours, "crpsSkill", "CRPSS") },
    { title: "Figure 12b: ignorance", ...byLead(runs, leadHours, "ignorance", "Ignorance (bits)") },
  ];
}
