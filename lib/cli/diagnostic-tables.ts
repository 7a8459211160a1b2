import type { Staged } from "../core/components/diagnostic.js";
import type { ExperimentResult } from "../cycling/run-experiment.js";
import type { DiagnosticResults } from "../diagnostics/diagnostics.js";
import { summaryRows } from "../diagnostics/own-diagnostic.js";
import type { RankFrequencies } from "../diagnostics/rank-histogram.js";
import type { MeanScore } from "../diagnostics/scores.js";
import { type ByPart, listParts } from "../diagnostics/state-parts.js";
import type { MeanWithInterval } from "../diagnostics/time-mean.js";
import { probabilisticTables } from "./probabilistic-tables.js";
import { formatInterval, formatScore } from "./score-format.js";
import { consistencyRows, correlationRows, influenceRows, normalModeRows } from "./structure-tables.js";
import { formatTable } from "./table.js";
import { leadVariableTables, type TitledRows, variableTables } from "./variable-tables.js";

const STAGES = ["background", "analysis"] as const;
const BARS = "▁▂▃▄▅▆▇█";
const MOST_BARS = 64;
const MOST_ROWS = 10;

const meanCells = (value?: MeanWithInterval) => [
  formatScore(value?.mean ?? Number.NaN),
  formatInterval(value?.interval),
];

/** Names may come from a file. */
function table(rows: string[][], leftColumns = 1): string {
  return formatTable(
    rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, " "))),
    leftColumns,
  );
}

const titled = ({ title, rows }: TitledRows): string => (title ? `${title}\n` : "") + table(rows);

/** A model's only variable is the whole state over again. */
function withoutRepeats<Value>(parts: ByPart<Value>): ByPart<Value> {
  return parts.all && Object.keys(parts.byVariable ?? {}).length === 1 ? { ...parts, byVariable: {} } : parts;
}

function labelled<Value>(
  result: Partial<Staged<ByPart<Value>>> & { byType?: Readonly<Record<string, Value>> },
): [string, Value][] {
  const ofState = STAGES.flatMap((stage) =>
    listParts(withoutRepeats(result[stage] ?? {})).map(([part, value]): [string, Value] => [
      `${stage}, ${part}`,
      value,
    ]),
  );
  return [...ofState, ...Object.entries(result.byType ?? {})];
}

/** From zero to the tallest. With many members, a bar is the mean of neighbouring ranks. */
function bars(frequencies: RankFrequencies): string {
  const width = Math.ceil(frequencies.length / MOST_BARS);
  const heights = Array.from({ length: Math.ceil(frequencies.length / width) }, (_, bar) => {
    const ranks = frequencies.slice(bar * width, (bar + 1) * width);
    return ranks.reduce((sum, frequency) => sum + frequency, 0) / ranks.length;
  });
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

/** Up to ten positions of a list, from the first to the last. */
function someOf(first: number, length: number): number[] {
  const count = Math.min(MOST_ROWS, length - first);
  const step = (length - first - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, row) => first + Math.round(row * step));
}

/** Lists of one length as columns, at some of their positions. Those that are absent are left out. */
function listTable(
  heading: string,
  positions: readonly number[],
  label: (position: number) => string,
  lists: Readonly<Record<string, readonly number[] | undefined>>,
): string {
  const present = Object.entries(lists).flatMap(([name, values]) => (values ? [{ name, values }] : []));
  const cells = (position: number) => present.map(({ values }) => formatScore(values[position] ?? Number.NaN));
  return table([[heading, ...present.map(({ name }) => name)], ...positions.map((at) => [label(at), ...cells(at)])]);
}

function forecastTable({ against, corrected, blewUp, leads }: Results["forecastScores"]): string {
  const rows = leads.map((lead) => [
    `${lead.leadHours} h`,
    String(lead.forecasts),
    formatScore(lead.error),
    formatInterval(lead.errorInterval),
    formatScore(lead.spread ?? Number.NaN),
    ...meanCells(lead.anomalyCorrelation),
  ]);
  const headings = ["forecasts", "error", "95% interval", "spread", "anomaly correlation", "95% interval"];
  const lost = blewUp > 0 ? `\nForecasts that blew up, and are missing from the later leads: ${blewUp}` : "";
  return (
    table([[`lead, against the ${against}`, ...headings], ...rows]) +
    (corrected ? "\nThe trained correction was taken out after every interval." : "") +
    lost +
    [...probabilisticTables(leads).map((rows) => ({ rows })), ...leadVariableTables(leads)]
      .map((each) => `\n\n${titled(each)}`)
      .join("")
  );
}

type Results = { [Key in keyof DiagnosticResults]-?: NonNullable<DiagnosticResults[Key]> };

const FORMATS: { [Key in keyof Results]: (result: Results[Key]) => string } = {
  rankHistogram: (result) =>
    table([["rank histogram", "low to high", "outside", "if flat"], ...labelled(result).map(rankRow)], 2),
  crps: (result) =>
    table([
      ["CRPS", "mean", "95% interval", "fair"],
      ...labelled(result).map(([label, score]) => [label, ...meanCells(score), formatScore(score.fair)]),
    ]),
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
      ...Object.entries(result).map(([type, { observation, background, analysis }]) => [
        type,
        ...[observation, background, analysis].flatMap(({ diagnosed, assumed }) =>
          [diagnosed, assumed].map(formatScore),
        ),
      ]),
    ]),
  measures: (result) =>
    table([
      ["measure", "analysis mean", "95% interval", "truth", "95% interval"],
      ...Object.entries(result).map(([name, { analysis, truth }]) => [
        name,
        ...meanCells(analysis),
        ...meanCells(truth),
      ]),
    ]),
  spreadGrowth: (result) =>
    table([
      ["spread growth", "mean", "95% interval"],
      ["background / last analysis", ...meanCells(result)],
    ]),
  singularVectors: ({ growth, explainedVariance, analysisSingularValues }) =>
    listTable("singular vector", someOf(0, growth.length), (mode) => String(mode + 1), {
      growth,
      "share of variance": explainedVariance,
      "analysis singular value": analysisSingularValues,
    }),
  ensembleSpectrum: ({ background, analysis }) =>
    listTable("eigenvalue in ensemble space", someOf(0, analysis.eigenvalues.length), (axis) => String(axis + 1), {
      background: background.eigenvalues.map(({ mean }) => mean),
      analysis: analysis.eigenvalues.map(({ mean }) => mean),
    }),
  energyGrowth: ({ leads, blewUp }) =>
    table([
      ["energy growth", "fastest", "95% interval", "overall", "95% interval"],
      ...leads.map((lead) => [`${lead.leadHours} h`, ...meanCells(lead.fastest), ...meanCells(lead.overall)]),
    ]) + (blewUp > 0 ? `\nForecasts that blew up, and are missing from the later leads: ${blewUp}` : ""),
  spectra: ({ quantity, wavenumber, truth, analysis }) =>
    listTable(`${quantity} by ${wavenumber}`, someOf(1, analysis.mean.length), String, {
      truth,
      "analysis mean": analysis.mean,
      error: analysis.error,
      spread: analysis.spread,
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
      ...Object.entries(size).map(([name, value]) => [
        name === "increment" ? name : `${name} error`,
        formatScore(value),
      ]),
    ]),
  observationInfluence: (result) => table(influenceRows(result)),
  varianceConsistency: (result) => table(consistencyRows(result)),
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
