/** Part IV: a forecast model with too little damping, and long intervals between observations. */
import type { ExperimentConfig } from "../../../config/config.js";
import { meanOf } from "../../../core/arithmetic.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import type { Chart } from "../../../diagnostics/chart.js";
import type { ClaimRow, Measured, Runs } from "../entry.js";
import { type Entry, measured, type Row, runOverSeeds } from "../entry.js";
import { claim } from "../rows.js";
import { OUR_EXPECTATION, PAPER_CLAIM } from "../source.js";
import {
  CLIMATE,
  cyclesIn,
  type FilterPair,
  LORENZ_96,
  runBothFilters,
  skillOver,
  sparseConfig,
  vlkfSkill,
} from "./setup.js";

function configOf(damping: number, hours: number, noise?: number): ExperimentConfig {
  return {
    ...sparseConfig({ every: 4, hours, noise }, 60),
    truth: LORENZ_96,
    model: { ...LORENZ_96, damping },
    spinup: cyclesIn(6, hours),
    diagnostics: ["rank-histogram"],
  };
}

/** Of the truth among the forecasts of the observed variables. */
function ranksOf({ diagnostics }: ExperimentResult): readonly number[] {
  return diagnostics?.rankHistogram?.background?.observed ?? [];
}

/** The share of cases that would have to change rank to make the histogram flat. */
export function distanceFromFlat(frequencies: readonly number[]): number {
  return meanOf(frequencies.map((frequency) => Math.abs(frequency * frequencies.length - 1))) / 2;
}

/** The two end ranks, over their height in a flat histogram. Below 1, the ensemble is too wide. */
export function heightOfEnds(frequencies: readonly number[]): number {
  return ((frequencies[0] + frequencies[frequencies.length - 1]) * frequencies.length) / 2;
}

function histogramRows({ etkf, vlkf }: FilterPair): Row[] {
  const distance = (runs: Runs) => measured(runs, (run) => distanceFromFlat(ranksOf(run)));
  const ends = (runs: Runs) => measured(runs, (run) => heightOfEnds(ranksOf(run)));
  return [
    { kind: "claim", label: "End ranks over flat: ETKF", ...ends(etkf), is: "below", than: 1 },
    { kind: "number", label: "End ranks over flat: VLKF", ...ends(vlkf) },
    { kind: "number", label: "Ranks' distance from flat: ETKF", ...distance(etkf) },
    claim("Ranks' distance from flat: VLKF less ETKF", distance(vlkf), "below", distance(etkf).samples),
  ];
}

function histogramFigure(pair: FilterPair): Chart {
  const series = (["etkf", "vlkf"] as const).map((filter) => {
    const histograms = pair[filter].map(ranksOf);
    const values = histograms[0].map((_, rank) => meanOf(histograms.map((shares) => shares[rank])));
    return { label: filter.toUpperCase(), values };
  });
  const title = "Rank histograms of the observed variables' forecasts: γ = 0.5, 48 h";
  const x = { label: "Members below the truth", categories: series[0].values.map((_, rank) => String(rank)) };
  return { title, kind: "bars", x, y: { label: "Share of cases" }, series };
}

const above = (label: string, skill: Measured, than: ClaimRow["than"]): Row => claim(label, skill, "above", than);

export const UNDERDAMPED_ENTRY: Entry = {
  name: "gottwald-underdamped",
  title: "An underdamped forecast model, and its rank histograms",
  setup:
    "The truth has damping 1 and the forecast model γ. Every 4th variable is observed. Unless a row says otherwise, γ = 0.5, the interval is 48 h, and skill is the VLKF's over the ETKF. The poor man's analysis is the observation where there is one, and 2.34 elsewhere. Our choices: an error of η = 0.25 climate standard deviations; 41 members; background covariance × 1.05; RK4 step 1/240; 60 time units after 6 of spin-up.",
  source: PAPER_CLAIM,
  seeds: { full: 16, quick: 4 },
  costSeconds: { full: 25, quick: 6 },
  async run(context) {
    const [perfect, mild, strong, at36, at24, quiet, noisy] = await runBothFilters(context, [
      ...[1, 0.8, 0.5].map((damping) => configOf(damping, 48)),
      ...[36, 24].map((hours) => configOf(0.5, hours)),
      ...[0.15, 1].map((noise) => configOf(0.5, 48, noise)),
    ]);
    // It ignores the forecast, so one run serves every damping.
    const poorMans = { filter: { type: "poor-mans", ...CLIMATE }, members: 2, diagnostics: [] };
    const [poor, noisyPoor] = await runOverSeeds(
      context,
      [0.25, 1].map((noise) => ({ ...configOf(1, 48, noise), ...poorMans })),
    );
    const overPoor = skillOver(poor, strong.vlkf);
    return {
      rows: [
        { kind: "number", label: "Skill: γ = 1", target: "1.0", source: OUR_EXPECTATION, ...vlkfSkill(perfect) },
        { kind: "number", label: "Skill: 24 h", ...vlkfSkill(at24) },
        above("Skill: 36 h", vlkfSkill(at36), 1),
        above("Skill: 48 h", vlkfSkill(strong), 1),
        above("Skill at γ = 0.5, less that at 0.8", vlkfSkill(strong), vlkfSkill(mild).samples),
        above("Skill at η = 1, less that at 0.15", vlkfSkill(noisy), vlkfSkill(quiet).samples),
        { kind: "number", label: "ETKF over the poor man's", ...skillOver(poor, strong.etkf) },
        { kind: "number", label: "VLKF over the poor man's", ...overPoor },
        above("VLKF over the poor man's at γ = 0.8, less that at 0.5", skillOver(poor, mild.vlkf), overPoor.samples),
        above("VLKF over the poor man's: η = 1", skillOver(noisyPoor, noisy.vlkf), 1),
        ...histogramRows(strong),
      ],
      figures: [histogramFigure(strong)],
    };
  },
};
