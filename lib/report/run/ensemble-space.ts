import type { Staged } from "../../core/components/diagnostic.js";
import type { Series } from "../../diagnostics/chart.js";
import type { EnergyGrowth } from "../../diagnostics/energy-growth.js";
import type { EnsembleSpectrum } from "../../diagnostics/ensemble-spectrum.js";
import type { MeanWithInterval } from "../../diagnostics/time-mean.js";
import type { Section } from "../page.js";
import { capitalized, counted, meanCells, STAGES } from "./labels.js";

/** JSON stores a NaN as null. */
function meanSeries(label: string, x: readonly number[], means: readonly MeanWithInterval[]): Series {
  const ends = (end: number) => means.map(({ interval }) => interval?.[end] ?? Number.NaN);
  const y = means.map(({ mean }) => mean ?? Number.NaN);
  return { label, x, y, band: { low: ends(0), high: ends(1) }, points: true };
}

export function ensembleSpectrumSection(result: Staged<EnsembleSpectrum>): Section {
  const numbers = result.background.eigenvalues.map((_, axis) => axis + 1);
  return {
    heading: "Eigenvalues in ensemble space",
    text:
      "The ensemble's variance along each of its principal directions, as the observations see it and in units of " +
      "their error variance. The analysis is that after all treatments. Bars are 95% intervals of the time means.",
    tables: [
      {
        columns: ["", "Trace", "95% interval", "Leading share", "95% interval"],
        rows: STAGES.map((stage) => [
          capitalized(stage),
          ...meanCells(result[stage].trace),
          ...meanCells(result[stage].leadingShare),
        ]),
      },
    ],
    charts: [
      {
        kind: "lines",
        title: "Eigenvalue spectrum",
        x: { label: "Eigenvalue number" },
        y: { label: "Eigenvalue", zero: true },
        series: STAGES.map((stage) => meanSeries(capitalized(stage), numbers, result[stage].eigenvalues)),
      },
    ],
  };
}

export function energyGrowthSection({ leads, blewUp }: EnergyGrowth): Section {
  const hours = leads.map(({ leadHours }) => leadHours);
  const [fastest, overall] = [leads.map((lead) => lead.fastest), leads.map((lead) => lead.overall)];
  return {
    heading: "Fastest energy growth",
    text:
      "The factor by which the squared norm grows in free forecasts: for the combination of analysis perturbations " +
      "that grows most by each lead, and for the perturbations as they are.",
    warning: blewUp > 0 ? `${counted(blewUp, "forecast")} blew up, and the later leads leave them out.` : undefined,
    tables: [
      {
        columns: ["Lead (h)", "Forecasts", "Fastest", "95% interval", "Overall", "95% interval"],
        rows: leads.map((lead) => [
          String(lead.leadHours),
          String(lead.forecasts),
          ...meanCells(lead.fastest),
          ...meanCells(lead.overall),
        ]),
      },
    ],
    charts: [
      {
        kind: "lines",
        title: "Energy growth by lead time",
        x: { label: "Lead (hours)", zero: true },
        y: { label: "Growth factor", zero: true },
        series: [meanSeries("Fastest", hours, fastest), meanSeries("Overall", hours, overall)],
        references: [{ y: 1, label: "No growth" }],
      },
    ],
  };
}
