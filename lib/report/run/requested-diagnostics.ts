import type { Staged } from "../../core/components/diagnostic.js";
import type { DiagnosticResults } from "../../diagnostics/diagnostics.js";
import { summaryRows } from "../../diagnostics/own-diagnostic.js";
import type { MeanScore } from "../../diagnostics/scores.js";
import { type ByPart, listParts } from "../../diagnostics/state-parts.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section } from "../page.js";
import { energyGrowthSection, ensembleSpectrumSection } from "./ensemble-space.js";
import { forecastSection } from "./forecast-scores.js";
import { consistencySection, influenceSection } from "./gain-checks.js";
import { capitalized, figure, intervalText, meanCells, STAGES } from "./labels.js";
import { biasSection, zonalMeanSection } from "./mean-fields.js";
import { evenlyChosen, rankChart } from "./rank-histograms.js";
import { singularVectorSection } from "./singular-vectors.js";
import { everyCycleSpectraSection } from "./spectra.js";
import { correlationSection, normalModeSection } from "./spread-structure.js";
import { variableSection } from "./variable-scores.js";

type Results = { [Key in keyof DiagnosticResults]-?: NonNullable<DiagnosticResults[Key]> };
type Scored<Value> = Partial<Staged<ByPart<Value>>> & { byType?: Readonly<Record<string, Value>> };

const MOST_HISTOGRAMS = 20;

function tabled(heading: string, columns: string[], rows: string[][], text?: string): Section {
  return { heading, text, tables: [{ columns, rows }] };
}

function named<Value>(result: Scored<Value>): [string, Value][] {
  const ofState = STAGES.flatMap((stage) => {
    const parts = result[stage] ?? {};
    // A model's only variable is the whole state over again, and so is a part that is all observed.
    const byVariable = parts.all && Object.keys(parts.byVariable ?? {}).length === 1 ? {} : parts.byVariable;
    const observed = parts.unobserved && parts.observed;
    return listParts({ ...parts, observed, byVariable }).map(([part, value]): [string, Value] => [
      `${capitalized(stage)}, ${part}`,
      value,
    ]);
  });
  return [...ofState, ...Object.entries(result.byType ?? {})];
}

function splitSection(heading: string, parts: [string, Staged<MeanScore>][]): Section {
  const columns = STAGES.flatMap((stage) => [`${capitalized(stage)} error`, "95% interval", "Spread"]);
  const cells = ({ error, errorInterval, spread }: MeanScore) => [
    figure(error),
    intervalText(errorInterval),
    figure(spread),
  ];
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
      named(result).map(([name, score]) => [name, ...meanCells(score), figure(score.fair)]),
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
      Object.entries(result).map(([type, { observation, background, analysis }]) => [
        type,
        ...[observation, background, analysis].flatMap(({ diagnosed, assumed }) => [
          figure(diagnosed),
          figure(assumed),
        ]),
      ]),
      "Variances diagnosed from the departures, each beside what the filter took it to be.",
    ),
  measures: (result) =>
    tabled(
      "The model's measures",
      ["Measure", "Analysis mean", "95% interval", "Truth", "95% interval"],
      Object.entries(result).map(([name, { analysis, truth }]) => [name, ...meanCells(analysis), ...meanCells(truth)]),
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
