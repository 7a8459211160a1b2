/** What the terminal's tables of diagnostics share with the report's. */

import type { Staged } from "../core/components/diagnostic.js";
import type { CrpsScore } from "../diagnostics/crps.js";
import type { DesroziersScore } from "../diagnostics/desroziers.js";
import type { DiagnosticResults } from "../diagnostics/diagnostics.js";
import type { LeadScore } from "../diagnostics/lead-history.js";
import type { CorrelationMatrix, LevelCorrelations } from "../diagnostics/level-covariances.js";
import type { MeasureScore } from "../diagnostics/measures.js";
import type { ModeEnergies, Wave } from "../diagnostics/normal-modes.js";
import type { InfluenceScore } from "../diagnostics/observation-influence.js";
import { type ByPart, listParts } from "../diagnostics/state-parts.js";
import type { Interval } from "../diagnostics/student-t.js";
import type { MeanWithInterval } from "../diagnostics/time-mean.js";
import type { VarianceConsistency } from "../diagnostics/variance-consistency.js";

export type Results = { [Key in keyof DiagnosticResults]-?: NonNullable<DiagnosticResults[Key]> };
export type Scored<Value> = Partial<Staged<ByPart<Value>>> & { byType?: Readonly<Record<string, Value>> };
export type LeadColumn = readonly [label: string, read: (lead: LeadScore) => Partial<MeanWithInterval> | undefined];

export const LEAD_HEADINGS = ["forecasts", "error", "95% interval", "spread", "anomaly correlation", "95% interval"];

/** The parts of one stage, labelled. A model's only variable is the whole state over again. */
export function partsAt<Value>(stage: string, parts: ByPart<Value> = {}): [string, Value][] {
  const byVariable = parts.all && Object.keys(parts.byVariable ?? {}).length === 1 ? {} : parts.byVariable;
  return listParts({ ...parts, byVariable }).map(([part, value]) => [`${stage}, ${part}`, value]);
}

/** Up to `most` of a list, from the first to the last. */
export function evenlyChosen<Entry>(all: readonly Entry[], most: number): readonly Entry[] {
  if (all.length <= most) return all;
  return Array.from({ length: most }, (_, at) => all[Math.round((at * (all.length - 1)) / (most - 1))]);
}

/** Neighbouring ranks, in up to `most` bins of one width. */
export function rankBins(frequencies: readonly number[], most: number): number[][] {
  const width = Math.ceil(frequencies.length / most);
  const bins = Math.ceil(frequencies.length / width);
  return Array.from({ length: bins }, (_, bin) => frequencies.slice(bin * width, (bin + 1) * width));
}

/** `number` writes a value, and `dash` goes between the ends of an interval. */
export function diagnosticCells(number: (value?: number) => string, dash: string) {
  const interval = (ends?: Interval): string => ends?.map(number).join(dash) ?? "–";
  const mean = (value?: Partial<MeanWithInterval>): string[] => [number(value?.mean), interval(value?.interval)];
  return {
    interval,
    mean,
    crps: ([name, score]: [string, CrpsScore]) => [name, ...mean(score), number(score.fair)],
    influence: ([type, { influence, dfs }]: [string, InfluenceScore]) => [type, ...mean(influence), number(dfs)],
    measure: ([name, { analysis, truth }]: [string, MeasureScore]) => [name, ...mean(analysis), ...mean(truth)],
    desroziers([type, { observation, background, analysis }]: [string, DesroziersScore]) {
      const pairs = [observation, background, analysis].flatMap(({ diagnosed, assumed }) => [diagnosed, assumed]);
      return [type, ...pairs.map(number)];
    },
    consistency([type, { estimated, assigned, vcc, vccInterval }]: [string, VarianceConsistency]) {
      return [type, ...[estimated, assigned, vcc].map(number), interval(vccInterval)];
    },
    /** The total energy, then the share of each of these waves. */
    waves({ total, energy }: ModeEnergies, waves: readonly Wave[]) {
      return [
        number(total),
        ...waves.map((wave) => (total > 0 ? `${((100 * energy[wave]) / total).toFixed(1)}%` : "–")),
      ];
    },
    /** A row for each level with the next, and a column for each matrix. */
    neighbours({ name, levels }: LevelCorrelations, matrices: readonly (CorrelationMatrix | undefined)[]) {
      const cells = (level: number) => matrices.map((matrix) => number(matrix?.[level][level + 1]));
      return levels.slice(1).map((next, level) => [`${name}, ${levels[level]} with ${next}`, ...cells(level)]);
    },
    /** Under `LEAD_HEADINGS`. */
    lead({ forecasts, error, errorInterval, spread, anomalyCorrelation }: LeadScore) {
      return [String(forecasts), number(error), interval(errorInterval), number(spread), ...mean(anomalyCorrelation)];
    },
    /** Headings, then a row for each lead. Columns with no value at any lead are left out. */
    byLead(heading: string, units: string, leads: readonly LeadScore[], all: readonly LeadColumn[]): string[][] {
      const columns = all.filter(([, read]) => leads.some(read));
      return [
        [heading, ...columns.flatMap(([label]) => [label, "95% interval"])],
        ...leads.map((lead) => [lead.leadHours + units, ...columns.flatMap(([, read]) => mean(read(lead)))]),
      ];
    },
  };
}
