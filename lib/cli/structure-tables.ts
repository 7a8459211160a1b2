/** Rows for the diagnostics of the gain and of the spread's structure. */

import type { ModeEnergies, NormalModeSpread } from "../diagnostics/normal-modes.js";
import type { ObservationInfluence } from "../diagnostics/observation-influence.js";
import type { VerticalCorrelations } from "../diagnostics/vertical-correlations.js";
import { STAGES } from "../report/run/labels.js";
import { TERMINAL_CELLS } from "./score-format.js";

export function influenceRows({ method, all, byType }: ObservationInfluence): string[][] {
  const rows = Object.entries(byType).map(TERMINAL_CELLS.influence);
  if (rows.length > 1) rows.push(TERMINAL_CELLS.influence(["all", all]));
  return [[`observation influence, ${method}`, "mean", "95% interval", "DFS a cycle"], ...rows];
}

export function normalModeRows(result: NormalModeSpread): string[][] {
  const waves = ["balanced", "eastward", "kelvin", "westward"] as const;
  const row = (label: string, energies: ModeEnergies) => [label, ...TERMINAL_CELLS.waves(energies, waves)];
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
  const rows = background.flatMap((each, at) => TERMINAL_CELLS.neighbours(each, [each.all, analysis[at].all]));
  return [["vertical correlation", ...STAGES], ...rows];
}
