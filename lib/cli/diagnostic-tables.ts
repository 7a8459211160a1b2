import { meanOf } from "../core/arithmetic.js";
import type { Staged } from "../core/components/diagnostic.js";
import type { ExperimentResult } from "../cycling/run-experiment.js";
import { summaryRows } from "../diagnostics/own-diagnostic.js";
import type { RankFrequencies } from "../diagnostics/rank-histogram.js";
import type { MeanScore } from "../diagnostics/scores.js";
import type { Results, Scored } from "../report/diagnostic-cells.js";
import { evenlyChosen, LEAD_HEADINGS, partsAt, rankBins } from "../report/diagnostic-cells.js";
import { STAGES } from "../report/run/labels.js";
import { probabilisticTables } from "./probabilistic-tables.js";
import { formatScore, TERMINAL_CELLS } from "./score-format.js";
import { correlationRows, influenceRows, normalModeRows } from "./structure-tables.js";
import { formatTable } from "./table.js";
import { leadVariableTables, type TitledRows, variableTables } from "./variable-tables.js";

const BARS = "▁▂▃▄▅▆▇█";
const MOST_BARS = 64;
const MOST_ROWS = 10;

const meanCells = TERMINAL_CELLS.mean;

/** Names may come from a file. */
function table(rows: string[][], leftColumns = 1): string {
  return formatTable(
    rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, " "))),
    leftColumns,
  );
}

const titled = ({ title, rows }: TitledRows): string => (title ? `${title}\n` : "") + table(rows);

function labelled<Value>(result: Scored<Value>): [string, Value][] {
  return [...STAGES.flatMap((stage) => partsAt(stage, result[stage])), ...Object.entries(result.byType ?? {})];
}

/** From zero to the tallest. With many members, a bar is the mean of neighbouring ranks. */
function bars(frequencies: RankFrequencies): string {
  const heights = rankBins(frequencies, MOST_BARS).map(meanOf);
  const tallest = Math.max(...heights);
  return heights.map((height) => BARS[Math.round((height / tallest) * (BARS.length - 1))]).join("");
}

function rankRow([label, frequencies]: [string, RankFrequencies]): string[] {
  const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
  const outside = frequencies[0] + frequencies[frequencies.length - 1];
  return [label, bars(frequencies), percent(outside), percent(2 / frequencies.length)];
}

function splitTable(title: string, parts: [string, Staged<MeanScore>][]): string {
  const cells = ({ error, spread }: MeanScore) => [error, spread].map(formatScore);
  const rows = parts.map(([name, { background, analysis }]) => [name, ...cells(background), ...cells(analysis)]);
  return table([[title, "background error", "spread", "analysis error", "spread"], ...rows]);
}

/** Lists of one length as columns, at some of their positions, which are numbered. Those that are absent are left out. */
function listTable(heading: string, lists: Readonly<Record<string, readonly number[] | undefined>>): string {
  const present = Object.entries(lists).flatMap(([name, values]) => (values ? [{ name, values }] : []));
  const rowAt = (at: number) => [String(at + 1), ...present.map(({ values }) => formatScore(values[at]))];
  const positions = evenlyChosen([...present[0].values.keys()], MOST_ROWS);
  return table([[heading, ...present.map(({ name }) => name)], ...positions.map(rowAt)]);
}

const lostForecasts = (blewUp: number): string =>
  blewUp > 0 ? `\nForecasts that blew up, and are missing from the later leads: ${blewUp}` : "";

function forecastTable({ against, corrected, blewUp, leads }: Results["forecastScores"]): string {
  const rows = leads.map((lead) => [`${lead.leadHours} h`, ...TERMINAL_CELLS.lead(lead)]);
  const correction = corrected ? "\nThe trained correction was taken out after every interval." : "";
  const first =
    table([[`lead, against the ${against}`, ...LEAD_HEADINGS], ...rows]) + correction + lostForecasts(blewUp);
  const distributions = probabilisticTables(leads).map((each) => table(each));
  return [first, ...distributions, ...leadVariableTables(leads).map(titled)].join("\n\n");
}

const FORMATS: { [Key in keyof Results]: (result: Results[Key]) => string } = {
  rankHistogram: (result) =>
    table([["rank histogram", "low to high", "outside", "if flat"], ...labelled(result).map(rankRow)], 2),
  crps: (result) => table([["CRPS", "mean", "95% interval", "fair"], ...labelled(result).map(TERMINAL_CELLS.crps)]),
  ensembleDimension: (result) =>
    table([
      ["ensemble dimension", "mean", "95% interval"],
      ...STAGES.map((stage) => [stage, ...meanCells(result[stage])]),
    ]),
  observedSplit: (result) => splitTable("elements", Object.entries(result)),
  variableSplit: (result) => variableTables(result).map(titled).join("\n\n"),
  desroziers: (result) =>
    table([
      ["Desroziers", "R", "assumed", "HBHᵀ", "assumed", "HAHᵀ", "assumed"],
      ...Object.entries(result).map(TERMINAL_CELLS.desroziers),
    ]),
  measures: (result) =>
    table([
      ["measure", "analysis mean", "95% interval", "truth", "95% interval"],
      ...Object.entries(result).map(TERMINAL_CELLS.measure),
    ]),
  spreadGrowth: (result) =>
    table([
      ["spread growth", "mean", "95% interval"],
      ["background / last analysis", ...meanCells(result)],
    ]),
  singularVectors: ({ growth, explainedVariance, analysisSingularValues }) =>
    listTable("singular vector", {
      growth,
      "share of variance": explainedVariance,
      "analysis singular value": analysisSingularValues,
    }),
  ensembleSpectrum: ({ background, analysis }) =>
    listTable("eigenvalue in ensemble space", {
      background: background.eigenvalues.map(({ mean }) => mean),
      analysis: analysis.eigenvalues.map(({ mean }) => mean),
    }),
  energyGrowth: ({ leads, blewUp }) =>
    table([
      ["energy growth", "fastest", "95% interval", "overall", "95% interval"],
      ...leads.map((lead) => [`${lead.leadHours} h`, ...meanCells(lead.fastest), ...meanCells(lead.overall)]),
    ]) + lostForecasts(blewUp),
  spectra: ({ quantity, wavenumber, truth, analysis }) =>
    listTable(`${quantity} by ${wavenumber}`, {
      truth: truth?.slice(1),
      "analysis mean": analysis.mean.slice(1),
      error: analysis.error?.slice(1),
      spread: analysis.spread.slice(1),
    }),
  zonalMean: (fields) =>
    table([
      ["zonal mean", "analysis lowest", "highest", "truth lowest", "highest"],
      ...fields.map(({ name, analysis, truth = [Number.NaN] }) => [
        name,
        ...[analysis, truth].flatMap((means) => [Math.min(...means), Math.max(...means)].map(formatScore)),
      ]),
    ]),
  bias: ({ size }) =>
    table([
      ["time mean of", "size"],
      ...Object.entries(size).map(([of, value]) => [of === "increment" ? of : `${of} error`, formatScore(value)]),
    ]),
  observationInfluence: (result) => table(influenceRows(result)),
  varianceConsistency: (result) =>
    table([
      ["variance consistency", "estimated HBHᵀ", "assigned", "VCC", "95% interval"],
      ...Object.entries(result).map(TERMINAL_CELLS.consistency),
    ]),
  normalModes: (result) => table(normalModeRows(result)),
  verticalCorrelations: (result) => table(correlationRows(result)),
  forecastScores: forecastTable,
};

function format<Key extends keyof Results>(key: Key, results: Partial<Results>): string[] {
  const result: Results[Key] | undefined = results[key];
  return result ? [FORMATS[key](result)] : [];
}

/** One table for each diagnostic, in the order that they were asked for. */
export function diagnosticTables({ diagnostics = {} }: ExperimentResult): string[] {
  return Object.entries(diagnostics).flatMap(([key, summary]) =>
    key in FORMATS
      ? format(key as keyof Results, diagnostics)
      : table([[key, "value"], ...summaryRows(summary, formatScore)]),
  );
}
