import { formatValue } from "../report/search/settings.js";
import { roundRow } from "../report/search/tuning-page.js";
import type { ConfirmedTrial, TuneResult } from "../studies/tune/tune-result.js";
import { formatScore } from "./score-format.js";
import { formatTable } from "./table.js";

/** Finalists differ by about a percent, which three digits would hide. */
const formatFine = (value: number | undefined): string => value?.toPrecision(4) ?? "–";
const signed = (value: number): string => (value > 0 ? "+" : "") + formatScore(value);

function confirmationTable({ keys, metric, units, winner, runnerUp, start }: TuneResult): string {
  const row = (label: string, cell: (trial: ConfirmedTrial) => string) => [
    label,
    ...[winner, runnerUp, start].map(cell),
  ];
  return formatTable([
    ["", "winner", "runner-up", "start"],
    ...keys.map((key) => row(key, ({ settings }) => formatValue(settings[key]))),
    row(units ? `${metric} (${units})` : metric, ({ mean }) => formatFine(mean)),
    row("  95% interval", ({ interval }) => interval?.map(formatFine).join("–") ?? "–"),
    row("minus the winner's", ({ differenceFromWinner: gap }) => (gap ? signed(gap.mean) : "–")),
    row("  95% interval", ({ differenceFromWinner: gap }) => gap?.interval.map(signed).join(" to ") ?? "–"),
    row("failed runs", ({ failures }) => String(failures)),
  ]);
}

export function formatTuneSummary(result: TuneResult): string {
  const { name, cyclesUsed, budget, rounds, confirmation } = result;
  const { seeds, cycles } = confirmation;
  return [
    `${name}: tuned in ${cyclesUsed} of ${budget} cycles`,
    formatTable([["round", "settings", "seeds", "cycles", "failed", "best"], ...rounds.map(roundRow)]),
    `Confirmed on ${seeds.length} fresh seeds (${seeds[0]}–${seeds.at(-1)}) of ${cycles} cycles:`,
    confirmationTable(result),
  ].join("\n\n");
}
