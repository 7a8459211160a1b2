import type { Staged } from "../../core/components/diagnostic.js";
import { capitalized } from "../../core/words.js";
import { summaryRows } from "../../diagnostics/own-diagnostic.js";
import type { MeanScore } from "../../diagnostics/scores.js";
import type { StoredRun } from "../../runs/read-run.js";
import { evenlyChosen, partsAt, type Results, type Scored } from "../diagnostic-cells.js";
import type { Section } from "../page.js";
import { energyGrowthSection, ensembleSpectrumSection } from "./ensemble-space.js";
import { forecastSection } from "./forecast-scores.js";
import { consistencySection, influenceSection } from "./gain-checks.js";
import { CELLS, figure, intervalText, meanCells, STAGES } from "./labels.js";
import { biasSection, zonalMeanSection } from "./mean-fields.js";
import { rankChart } from "./rank-histograms.js";
import { singularVectorSection } from "./singular-vectors.js";
import { everyCycleSpectraSection } from "./spectra.js";
import { correlationSection, normalModeSection } from "./spread-structure.js";
import { variableSection } from "./variable-scores.js";

const MOST_HISTOGRAMS = 20;

function tabled(heading: string, columns: string[], rows: string[][], text?: string): Section {
  return { heading, text, tables: [{ columns, rows }] };
}

function named<Value>(result: Scored<Value>): [string, Value][] {
  const ofState = STAGES.flatMap((stage) => {
    const parts = result[stage] ?? {};
    // A part that is all observed is the whole state over again.
    return partsAt(capitalized(stage), { ...parts, observed: parts.unobserved && parts.observed });
  });
  return [...ofState, ...Object.entries(result.byType ?? {})];
}

function splitSection(heading: string, parts: [string, Staged<MeanScore>][]): Section {
  const columns = STAGES.flatMap((stage) => [`${capitalized(stage)} error`, "95% interval", "Spread"]);
  const cells = (score: MeanScore) => [figure(score.error), intervalText(score.errorInterval), figure(score.spread)];
  const rows = parts.map(([name, scores]) => [name, ...STAGES.flatMap((stage) => cells(scores[stage]))]);
  return tabled(heading, ["", ...columns], rows);
}

const SECTIONS: { [Key in keyof Results]: (result: Results[Key], units: string) => Section } = {
  rankHistogram(result) {
    const all = named(result);
    const shown = evenlyChosen(all, MOST_HISTOGRAMS);
    return {
      heading: "Rank histograms over every scored cycle",
      ...(shown.length < all.length && { text: `These are ${shown.length} of the ${all.length}.` }),
      charts: shown.map(([name, shares]) => rankChart(name, shares)),
    };
  },
  crps: (result) =>
    tabled(
      "Continuous ranked probability score",
      ["", "CRPS", "95% interval", "Fair CRPS"],
      named(result).map(CELLS.crps),
    ),
  ensembleDimension: (result) =>
    tabled(
      "Ensemble dimension",
      ["", "Time mean", "95% interval"],
      STAGES.map((stage) => [capitalized(stage), ...meanCells(result[stage])]),
    ),
  observedSplit: (result) => splitSection("Observed and unobserved elements", Object.entries(result)),
  variableSplit: variableSection,
  desroziers: (result) =>
    tabled(
      "Desroziers statistics",
      ["Type", "R", "Assumed", "HBHᵀ", "Assumed", "HAHᵀ", "Assumed"],
      Object.entries(result).map(CELLS.desroziers),
      "Variances diagnosed from the departures, each beside what the filter took it to be.",
    ),
  measures: (result) =>
    tabled(
      "The model's measures",
      ["Measure", "Analysis mean", "95% interval", "Truth", "95% interval"],
      Object.entries(result).map(CELLS.measure),
    ),
  spreadGrowth: (result) =>
    tabled(
      "Spread growth",
      ["", "Time mean", "95% interval"],
      [["Background spread / last analysis spread", ...meanCells(result)]],
    ),
  singularVectors: singularVectorSection,
  ensembleSpectrum: ensembleSpectrumSection,
  energyGrowth: energyGrowthSection,
  spectra: everyCycleSpectraSection,
  zonalMean: zonalMeanSection,
  bias: biasSection,
  observationInfluence: influenceSection,
  varianceConsistency: consistencySection,
  normalModes: normalModeSection,
  verticalCorrelations: correlationSection,
  forecastScores: forecastSection,
};

function sectionOf<Key extends keyof Results>(key: Key, results: Partial<Results>, units: string): Section[] {
  const result: Results[Key] | undefined = results[key];
  return result ? [SECTIONS[key](result, units)] : [];
}

/** One section for each diagnostic that the run asked for. */
export function diagnosticSections({ result }: StoredRun): Section[] {
  if (!result?.diagnostics || result.cycles === 0) return [];
  const { diagnostics, units } = result;
  const own = Object.entries(diagnostics).filter(([name]) => !(name in SECTIONS));
  return [
    ...(Object.keys(SECTIONS) as (keyof Results)[]).flatMap((key) => sectionOf(key, diagnostics, units)),
    ...own.map(([name, summary]) => tabled(name, ["", "Value"], summaryRows(summary, figure))),
  ];
}
