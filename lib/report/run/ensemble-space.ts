import type { Staged } from "../../core/components/diagnostic.js";
import { capitalized } from "../../core/words.js";
import { fromZero, lineChart, numbersOf } from "../../diagnostics/chart.js";
import type { EnergyGrowth } from "../../diagnostics/energy-growth.js";
import type { EnsembleSpectrum } from "../../diagnostics/ensemble-spectrum.js";
import type { Section } from "../page.js";
import { withBars } from "./curves.js";
import { counted, meanCells, STAGES } from "./labels.js";

export function ensembleSpectrumSection(result: Staged<EnsembleSpectrum>): Section {
  const numbers = numbersOf(result.background.eigenvalues);
  const series = STAGES.map((stage) => withBars(capitalized(stage), numbers, result[stage].eigenvalues));
  const rows = STAGES.map((stage) => [
    capitalized(stage),
    ...[result[stage].trace, result[stage].leadingShare].flatMap(meanCells),
  ]);
  return {
    heading: "Eigenvalues in ensemble space",
    text:
      "The ensemble's variance along each of its principal directions, as the observations see it and in units of " +
      "their error variance. The analysis is that after all treatments. Bars are 95% intervals of the time means.",
    tables: [{ columns: ["", "Trace", "95% interval", "Leading share", "95% interval"], rows }],
    charts: [lineChart("Eigenvalue spectrum", "Eigenvalue number", fromZero("Eigenvalue"), series)],
  };
}

export function energyGrowthSection({ leads, blewUp }: EnergyGrowth): Section {
  const hours = leads.map(({ leadHours }) => leadHours);
  const [fastest, overall] = [leads.map((lead) => lead.fastest), leads.map((lead) => lead.overall)];
  const series = [withBars("Fastest", hours, fastest), withBars("Overall", hours, overall)];
  const [x, y] = ["Lead (hours)", "Growth factor"].map(fromZero);
  const rows = leads.map((lead) => [
    ...[lead.leadHours, lead.forecasts].map(String),
    ...[lead.fastest, lead.overall].flatMap(meanCells),
  ]);
  return {
    heading: "Fastest energy growth",
    text:
      "The factor by which the squared norm grows in free forecasts: for the combination of analysis perturbations " +
      "that grows most by each lead, and for the perturbations as they are.",
    warning: blewUp > 0 ? `${counted(blewUp, "forecast")} blew up, and the later leads leave them out.` : undefined,
    tables: [{ columns: ["Lead (h)", "Forecasts", "Fastest", "95% interval", "Overall", "95% interval"], rows }],
    charts: [lineChart("Energy growth by lead time", x, y, series, { references: [{ y: 1, label: "No growth" }] })],
  };
}
