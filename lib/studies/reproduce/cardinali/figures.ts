import type { Chart } from "../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../diagnostics/chart.js";
import type { Measured, Quantity } from "../entry.js";
import { measured } from "../entry.js";
import { OVER_SEEDS, pointsOf, pointsOverSeeds, seriesOverSeeds } from "../figures.js";
import { ratioOf } from "../rows.js";
import { meanOverSeeds } from "../verdict.js";
import { NAMES, type Name, type Runs, SCORED } from "./configurations.js";
import { atLead, influence, spread, vccSize, WAVES, waveSpreads } from "./quantities.js";

const PUBLISHED_SPREADS = [0.4, 1, 1.25, 1.65];

/** A point with an error bar for each configuration. */
function byConfiguration(title: string, label: string, names: readonly Name[], of: (name: Name) => Measured) {
  const samples = names.map((name) => of(name).samples);
  const ours = pointsOverSeeds("Ours", samples);
  return lineChart(title, { label: "Configuration", categories: names }, fromZero(label), [ours], {
    caption: OVER_SEEDS,
  });
}

function byLead(runs: Runs, leadHours: readonly number[], score: Parameters<typeof atLead>[1], label: string) {
  const days = leadHours.map((hours) => hours / 24);
  const series = SCORED.map((name) => {
    const samples = leadHours.map((hours) => measured(runs[name], atLead(hours, score)).samples);
    return { ...seriesOverSeeds(name, days, samples), color: NAMES.indexOf(name) };
  });
  return { kind: "lines", x: { label: "Lead (days)" }, y: { label }, series, caption: OVER_SEEDS } as const;
}

function waveFigure(runs: Runs, wave: (typeof WAVES)[number]): Chart {
  const series = NAMES.map((name) => {
    const spectra = runs[name].map((result) => waveSpreads(result, wave));
    const wavenumbers = [...spectra[0].keys()].slice(1);
    const y = wavenumbers.map((at) => meanOverSeeds(spectra.map((spectrum) => spectrum[at] ?? Number.NaN)).value);
    return { label: name, x: wavenumbers, y };
  });
  const title = `Figure 7: spread in the ${wave === "balanced" ? wave : `${wave} inertia-gravity`} modes`;
  const y = { label: "Background spread (m/s)", log: true };
  return lineChart(title, { label: "Zonal wavenumber", log: true }, y, series);
}

export function figuresOf(runs: Runs, leadHours: readonly number[]): Chart[] {
  const of = (quantity: Quantity) => (name: Name) => measured(runs[name], quantity);
  const relativeSpread = (name: Name) => ratioOf(of(spread)(name), of(spread)("OBS"));
  const spreads = byConfiguration("Spread relative to OBS", "Ratio of spreads", NAMES, relativeSpread);
  return [
    { ...spreads, series: [...spreads.series, pointsOf("Published", PUBLISHED_SPREADS)] },
    ...WAVES.map((wave) => waveFigure(runs, wave)),
    byConfiguration("Figure 9: observation influence", "tr(HK) / p", SCORED, of(influence)),
    byConfiguration("Figure 10: variance consistency check", "Mean |VCC|", SCORED, of(vccSize)),
    {
      title: "Figure 11: spread and error of the forecasts",
      ...byLead(runs, leadHours, "spreadErrorRatio", "Spread / error"),
      references: [{ y: 1, label: "Reliable" }],
    },
    { title: "Figure 12a: probabilistic skill", ...byLead(runs, leadHours, "crpsSkill", "CRPSS") },
    { title: "Figure 12b: ignorance", ...byLead(runs, leadHours, "ignorance", "Ignorance (bits)") },
  ];
}
