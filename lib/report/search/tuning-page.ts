import { stringify } from "yaml";
import { plural } from "../../core/words.js";
import type { Axis, Chart, Marker, Series } from "../../diagnostics/chart.js";
import type { ConfirmedTrial, TuneResult, TuneRound, TuneTrial } from "../../studies/tune/tune-result.js";
import type { Page, Table } from "../page.js";
import {
  axisOf,
  formatDifference,
  formatInterval,
  formatScore,
  formatValue,
  isNumber,
  keyLabel,
  keyPhrase,
  NO_VALUE,
  scoreLabel,
  verdictOf,
} from "./settings.js";

/** Times the lowest score: beyond it a lost filter would flatten all the rest. */
const SCORE_REACH = 2;

const finalistsOf = ({ winner, runnerUp, start }: TuneResult): [string, ConfirmedTrial][] => [
  ["Winner", winner],
  ["Runner-up", runnerUp],
  ["Start", start],
];

function confirmationTable(tuning: TuneResult): Table {
  const rows = finalistsOf(tuning).map(([name, { settings, mean, interval, failures, differenceFromWinner: gap }]) => [
    name,
    ...tuning.keys.map((key) => formatValue(settings[key])),
    ...[formatScore(mean), formatInterval(interval)],
    ...[formatDifference(gap?.mean), formatInterval(gap?.interval, formatDifference)],
    gap ? verdictOf(gap.interval) : NO_VALUE,
    String(failures),
  ]);
  const scores = [scoreLabel(tuning), "95% interval", "Minus the winner", "95% interval", "Verdict", "Failed runs"];
  return { columns: ["", ...tuning.keys, ...scores], rows, highlight: 0 };
}

function confirmationChart(tuning: TuneResult): Chart {
  const { seeds } = tuning.confirmation;
  const series = finalistsOf(tuning).map(([label, { scores }]) => ({
    label,
    x: [...seeds.keys()],
    y: scores.map((score) => score ?? Number.NaN),
    points: true,
    dashed: label === "Start",
  }));
  const x = { label: "Seed", categories: seeds.map(String) };
  return { kind: "lines", title: "The finalists on fresh seeds", x, y: { label: scoreLabel(tuning) }, series };
}

/** An axis, and where a trial lies on it. */
interface Dimension {
  readonly axis: Axis;
  place(trial: TuneTrial): number;
}

function keyDimension({ vary }: TuneResult, key: string): Dimension {
  const searched = vary[key];
  if ("from" in searched)
    return { axis: { label: keyLabel(key), log: searched.log }, place: ({ settings }) => Number(settings[key]) };
  const axis = axisOf(key, searched);
  const names = searched.map(formatValue);
  return { axis, place: ({ settings }) => axis.values[names.indexOf(formatValue(settings[key]))] ?? Number.NaN };
}

function scoreDimension(tuning: TuneResult): Dimension {
  const means = tuning.rounds.flatMap(({ trials }) => trials.map(({ mean }) => mean)).filter(isNumber);
  const lowest = Math.min(...means);
  const isCut = lowest > 0 && Math.max(...means) > SCORE_REACH * lowest;
  const axis: Axis = { label: scoreLabel(tuning), domain: isCut ? [0.95 * lowest, SCORE_REACH * lowest] : undefined };
  return { axis, place: ({ mean }) => mean ?? Number.NaN };
}

/** Every trial of the search, coloured by its round. */
function trialsChart(tuning: TuneResult, title: string, x: Dimension, y: Dimension): Chart {
  const series = tuning.rounds.map(({ trials, cycles }, index): Series => {
    const healthy = trials.filter(({ status }) => status === "ok");
    const label = `round ${index + 1} (${cycles} cycles)`;
    // The second colour is that of the marks of divergence.
    const color = index === 0 ? 0 : index + 1;
    return { label, color, x: healthy.map(x.place), y: healthy.map(y.place), points: "only" };
  });
  const top = y.axis.domain?.[1] ?? Infinity;
  const markers = tuning.rounds.flatMap(({ trials }) =>
    trials.flatMap((trial): Marker[] => {
      const point = { x: x.place(trial), y: y.place(trial) };
      if (trial.status === "blew-up") return [{ ...point, label: "blew up", symbol: "cross" }];
      if (trial.status === "diverged") return [{ ...point, label: "diverged", symbol: "triangle" }];
      return point.y > top ? [{ ...point, label: "off the scale", symbol: "circle" }] : [];
    }),
  );
  markers.push({ x: x.place(tuning.winner), y: y.place(tuning.winner), label: "winner", symbol: "star" });
  return { kind: "lines", title, x: x.axis, y: y.axis, series, markers };
}

function searchCharts(tuning: TuneResult): Chart[] {
  const dimensions = tuning.keys.map((key) => keyDimension(tuning, key));
  const score = scoreDimension(tuning);
  const caption = "The winner's score is from the fresh seeds. Scores off the scale, or missing, are on the top edge.";
  return [
    ...dimensions.flatMap((x, at) => dimensions.slice(at + 1).map((y) => trialsChart(tuning, "Settings tried", x, y))),
    ...dimensions.map((x, at) => ({
      ...trialsChart(tuning, `Trials by ${keyPhrase(tuning.keys[at])}`, x, score),
      caption,
    })),
  ];
}

export function roundRow({ trials, seeds, cycles }: TuneRound, index: number): string[] {
  const failed = trials.filter(({ failures }) => failures > 0).length;
  return [...[index + 1, trials.length, seeds.length, cycles, failed].map(String), formatScore(trials[0].mean)];
}

function roundsTable({ rounds }: TuneResult): Table {
  return {
    columns: ["Round", "Settings", "Seeds", "Cycles", "Failed settings", "Best score"],
    rows: rounds.map(roundRow),
  };
}

export function tuningPage(tuning: TuneResult): Page {
  const { name, cyclesUsed, budget, confirmation, warnings, config } = tuning;
  return {
    title: name,
    subtitle: `A tuning that used ${cyclesUsed} of ${budget} cycles`,
    sections: [
      {
        heading: "Result",
        warning: warnings.join("\n"),
        text: `Scores on ${plural(confirmation.seeds.length, "seed")} of ${confirmation.cycles} cycles that had no part in the search. Differences are paired by seed.`,
        tables: [confirmationTable(tuning)],
        charts: [confirmationChart(tuning)],
      },
      {
        heading: "Search",
        text: "Rounds differ in length and seeds, so compare scores only within a round. A round's best score flatters, having been picked as the best.",
        tables: [roundsTable(tuning)],
        charts: searchCharts(tuning),
      },
      { heading: "Winning config", code: stringify(config) },
    ],
  };
}
