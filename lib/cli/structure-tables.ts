/** Rows for the diagnostics of the gain and of the spread's structure. */

import type { LevelCorrelations } from "../diagnostics/level-covariances.js";
import type { ModeEnergies, NormalModeSpread } from "../diagnostics/normal-modes.js";
import type { ObservationInfluence } from "../diagnostics/observation-influence.js";
import type { VerticalCorrelations } from "../diagnostics/vertical-correlations.js";
import { STAGES } from "../report/run/labels.js";
import { formatScore, TERMINAL_CELLS } from "./score-format.js";

export function influenceRows({ method, all, byType }: ObservationInfluence): string[][] {
  const rows = Object.entries(byType).map(TERMINAL_CELLS.influence);
  if (rows.length > 1) rows.push(TERMINAL_CELLS.influence(["all", all]));
  return [[`observation influence, ${method}`, "mean", "95% interval", "DFS a cycle"], ...rows];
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
