/** Rows for the diagnostics of the gain and of the spread's structure. */

import type { LevelCorrelations } from "../diagnostics/level-covariances.js";
import type { ModeEnergies, NormalModeSpread } from "../diagnostics/normal-modes.js";
import type { ObservationInfluence } from "../diagnostics/observation-influence.js";
import type { VarianceConsistency } from "../diagnostics/variance-consistency.js";
import type { VerticalCorrelations } from "../diagnostics/vertical-correlations.js";
import { formatInterval, formatScore } from "./score-format.js";

const STAGES = ["background", "analysis"] as const;

export function influenceRows({ method, all, byType }: ObservationInfluence): string[][] {
  const types = Object.entries(byType);
  return [
    [`observation influence, ${method}`, "mean", "95% interval", "DFS a cycle"],
    ...[...types, ...(types.length > 1 ? [["all", all] as const] : [])].map(([type, { influence, dfs }]) => [
      type,
      formatScore(influence.mean),
      formatInterval(influence.interval),
      formatScore(dfs),
    ]),
  ];
}

export function consistencyRows(byType: Readonly<Record<string, VarianceConsistency>>): string[][] {
  return [
    ["variance consistency", "estimated HBHᵀ", "assigned", "VCC", "95% interval"],
    ...Object.entries(byType).map(([type, { estimated, assigned, vcc, vccInterval }]) => [
      type,
      ...[estimated, assigned, vcc].map(formatScore),
      formatInterval(vccInterval),
    ]),
  ];
}

export function normalModeRows(result: NormalModeSpread): string[][] {
  const row = (label: string, { total, energy: { balanced, eastward, kelvin, westward } }: ModeEnergies) => [
    label,
    formatScore(total),
    ...[balanced, eastward, kelvin, westward].map((part) =>
      total > 0 ? `${((100 * part) / total).toFixed(1)}%` : "–",
    ),
  ];
  return [
    ["normal modes", "energy (m²/s²)", "balanced", "eastward IG", "(Kelvin)", "westward IG"],
    ...STAGES.flatMap((stage) => [
      row(stage, result[stage]),
      ...result[stage].byVerticalMode.map((mode) => row(`  ${mode.name}`, mode)),
    ]),
  ];
}

/** Each level with the next. */
export function correlationRows({ background, analysis }: VerticalCorrelations): string[][] {
  const rows = ({ name, levels, all }: LevelCorrelations, variable: number) =>
    levels
      .slice(1)
      .map((next, level) => [
        `${name}, ${levels[level]} with ${next}`,
        ...[all, analysis[variable].all].map((matrix) => formatScore(matrix[level][level + 1])),
      ]);
  return [["vertical correlation", ...STAGES], ...background.flatMap(rows)];
}
