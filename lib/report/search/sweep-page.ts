import { plural, withUnits } from "../../core/words.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { SweepCell, SweepResult } from "../../studies/sweep/sweep-result.js";
import { describeRunWarnings } from "../../studies/sweep/warnings.js";
import type { Page, Section, Table } from "../page.js";
import {
  formatDifference,
  formatInterval,
  formatScore,
  formatSettings,
  formatValue,
  isNumber,
  metricName,
  NO_VALUE,
  verdictOf,
} from "./settings.js";
import { curveChart, familyChart, planeChart } from "./sweep-charts.js";

const PAIRING =
  "Each difference is a setting's score minus the best's, on the same truths and observations. " +
  'A setting is "worse" if the 95% interval of its difference lies above zero. ' +
  "The best was picked from these same runs, so its own score flatters it, and the intervals make no allowance for the number of comparisons.";

const scoreOf = ({ mean }: SweepCell): number => (isNumber(mean) ? mean : Number.MAX_VALUE);

function summaryOf(sweep: SweepResult): Section {
  const { cells, best, keys, metric, units } = sweep;
  const count = (status: SweepCell["status"]): number => cells.filter((cell) => cell.status === status).length;
  const warnings = [
    count("unfinished") > 0 &&
      `This sweep is unfinished: it lacks runs for ${count("unfinished")} of ${cells.length} settings.`,
    best === undefined && "No setting has finished without diverging or blowing up, so there is no best.",
    describeRunWarnings(sweep),
  ];
  const rows = [["Settings", `${count("ok")} ok, ${count("diverged")} diverged, ${count("blew-up")} blew up`]];
  if (best !== undefined) {
    const { settings, mean, interval } = cells[best];
    const ties = cells.filter(
      (cell) => cell.status === "ok" && verdictOf(cell.differenceFromBest?.interval) === "within noise",
    );
    const ends = interval ? ` (95% interval ${formatInterval(interval)})` : "";
    rows.unshift(
      ["Best", formatSettings(settings, keys)],
      [withUnits(metricName(metric), units), formatScore(mean) + ends],
      ["Within noise of it", plural(ties.length, "other setting")],
    );
  }
  return { heading: "Summary", warning: warnings.filter(Boolean).join("\n"), tables: [{ rows }] };
}

function chartsOf(sweep: SweepResult, through: number): Chart[] {
  const varied = [...sweep.keys.keys()].filter((key) => sweep.values[key].length > 1);
  const planes = varied.flatMap((across, at) =>
    varied.slice(at + 1).map((up) => planeChart(sweep, through, across, up)),
  );
  // Curves run along a key of numbers where there is one, and along the longer of two.
  const rank = (key: number): number => (sweep.values[key].every(isNumber) ? sweep.values[key].length : 0);
  const [along, by] = varied.toSorted((first, second) => rank(second) - rank(first));
  const family = varied.length === 2 ? familyChart(sweep, through, along, by) : [];
  return [...planes, ...family, ...varied.map((key) => curveChart(sweep, through, key))];
}

function differenceTable({ keys, cells, best, metric, units }: SweepResult, ranked: readonly SweepCell[]): Table {
  const bestCell = best === undefined ? undefined : cells[best];
  const rows = ranked.map((cell) => {
    const { settings, mean, interval, spread, status, differenceFromBest: gap } = cell;
    return [
      ...keys.map((key) => formatValue(settings[key])),
      ...[formatScore(mean), formatInterval(interval), formatScore(spread)],
      ...[formatDifference(gap?.mean), formatInterval(gap?.interval, formatDifference)],
      cell === bestCell ? "best" : gap && status === "ok" ? verdictOf(gap.interval) : NO_VALUE,
      status.replace("-", " "),
    ];
  });
  const score = withUnits(metricName(metric), units);
  const columns = [...keys, score, "95% interval", "Spread", "Minus the best", "95% interval", "Verdict", "Status"];
  return { columns, rows, highlight: bestCell && ranked.indexOf(bestCell) };
}

export function sweepPage(sweep: SweepResult): Page {
  const { name, cells, seeds, best } = sweep;
  const ranked = cells.toSorted((first, second) => scoreOf(first) - scoreOf(second));
  const charts = isNumber(ranked[0].mean) ? chartsOf(sweep, best ?? cells.indexOf(ranked[0])) : [];
  const across = `Intervals are across seeds${seeds.length === 2 ? ", and two seeds make them very wide" : ""}.`;
  const source = seeds.length > 1 ? across : "With one seed, intervals are over its cycles.";
  return {
    title: name,
    subtitle: `A sweep of ${plural(cells.length, "setting")} on ${plural(seeds.length, "seed")}`,
    sections: [
      summaryOf(sweep),
      ...(charts.length > 0 ? [{ heading: "Scores", charts }] : []),
      { heading: "Paired differences", text: `${PAIRING} ${source}`, tables: [differenceTable(sweep, ranked)] },
    ],
  };
}
