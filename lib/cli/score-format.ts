import { diagnosticCells } from "../report/diagnostic-cells.js";

export function formatScore(value = Number.NaN): string {
  return Number.isFinite(value) ? value.toPrecision(Math.abs(value) >= 10 ? 4 : 3) : "–";
}

export const TERMINAL_CELLS = diagnosticCells(formatScore, "–");
export const formatInterval = TERMINAL_CELLS.interval;
