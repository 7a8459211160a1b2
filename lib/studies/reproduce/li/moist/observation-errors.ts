/** Li's (2007) section 5.3: five observation errors and the inflation, estimated together. */

import type { ExperimentConfig } from "../../../../config/config.js";
import { liLetkf } from "../../../../config/presets/moist.js";
import type { Chart } from "../../../../diagnostics/chart.js";
import { LI_ERROR_SDS } from "../../../../models/moist/soundings.js";
import type { PairableRun } from "../../../batch/error-blocks.js";
import { type Entry, measured, type Row } from "../../entry.js";
import { IN_BOUND } from "../../least-effect.js";
import { seriesOverSeeds } from "../../series.js";
import { PAPER_CLAIM } from "../../source.js";
import { ADAPTIVE_ERROR, adaptive } from "../setup.js";
import { configOf, extentOf, OVER_SEEDS, type Size, type Sizes, scoreOf, sizeFor } from "./setup.js";

/** No longer than 200 cycles, so that a run keeps every cycle's estimates. */
const SIZES: Sizes = {
  quick: { truncation: 10, spinup: 30, cycles: 10 },
  full: { truncation: 21, spinup: 30, cycles: 20 },
  long: { truncation: 30, spinup: 60, cycles: 140 },
};
const JUDGED_CYCLE = 30;
const TOLERANCE = 0.1;
const TYPES = Object.entries(LI_ERROR_SDS);

type Runs = readonly PairableRun[];

function configsOf(size: Size): ExperimentConfig[] {
  const network = { type: "soundings", surfaceEvery: 2 };
  const inflation = adaptive("omb2", { minimum: -0.1, maximum: 0.2 });
  const assumedErrorSds = Object.fromEntries(TYPES.map(([type, errorSd]) => [type, 2 * errorSd]));
  const { filter } = liLetkf;
  return [
    configOf(size, { filter, observations: { ...network, assumedErrorSds }, treatments: [inflation, ADAPTIVE_ERROR] }),
    configOf(size, { filter, observations: network, treatments: [inflation] }),
  ];
}

/** For each seed, what was estimated in that cycle. */
const estimatesAt = (runs: Runs, name: string, cycle: number): number[] =>
  runs.map(({ estimateSeries }) => {
    const series = estimateSeries?.[name];
    return series?.values[series.cycles.indexOf(cycle)] ?? Number.NaN;
  });

const errorRatiosAt = (runs: Runs, [type, errorSd]: (typeof TYPES)[number], cycle: number): number[] =>
  estimatesAt(runs, `obsErrorVariance.${type}`, cycle).map((variance) => Math.sqrt(variance) / errorSd);

function rowsOf(estimated: Runs, known: Runs): Row[] {
  const [runs, knownRuns] = [estimated, known].map((each) => each.map(({ result }) => result));
  const convergence = TYPES.map(
    (type): Row => ({
      kind: "claim",
      label: `${type[0]}: |estimated / true error − 1| at cycle ${JUDGED_CYCLE}`,
      samples: errorRatiosAt(estimated, type, JUDGED_CYCLE).map((ratio) => Math.abs(ratio - 1)),
      is: "below",
      than: TOLERANCE,
      leastEffect: IN_BOUND,
      runs,
    }),
  );
  const costs = Object.entries({ T500: "t500hPa", Z500: "z500hPa" }).map(([label, variable]): Row => {
    const base = measured(knownRuns, scoreOf(variable)).samples;
    return {
      kind: "number",
      label: `${label} analysis error: R estimated / R known`,
      samples: measured(runs, scoreOf(variable)).samples.map((error, seed) => error / base[seed]),
      runs: [...runs, ...knownRuns],
    };
  });
  return [...convergence, ...costs];
}

function figuresOf(estimated: Runs, known: Runs, size: Size): Chart[] {
  const cycles = Array.from({ length: size.spinup + size.cycles }, (_, before) => before + 1);
  const errors = TYPES.map((type) => {
    const samples = cycles.map((cycle) => errorRatiosAt(estimated, type, cycle));
    return seriesOverSeeds(type[0], [0, ...cycles], [estimated.map(() => 2), ...samples]);
  });
  const inflation = (label: string, runs: Runs) =>
    seriesOverSeeds(
      label,
      cycles,
      cycles.map((cycle) => estimatesAt(runs, "inflation", cycle)),
    );
  return [
    {
      kind: "lines",
      title: "After figure 5.1: the estimated observation errors",
      caption: OVER_SEEDS,
      x: { label: "Cycle", zero: true },
      y: { label: "Estimated / true standard deviation" },
      series: errors,
      references: [{ y: 1, label: "True" }, { y: 1 + TOLERANCE, label: "10% above" }, { x: JUDGED_CYCLE }],
    },
    {
      kind: "lines",
      title: "After figure 5.2: the estimated inflation",
      caption: OVER_SEEDS,
      x: { label: "Cycle", zero: true },
      y: { label: "Δ", zero: true },
      series: [inflation("R estimated", estimated), { ...inflation("R known", known), dashed: true }],
    },
  ];
}

export const MOIST_OBSERVATION_ERRORS_ENTRY: Entry = {
  name: "li-moist-errors",
  title: "Five observation errors, started at twice their size",
  setup:
    "Li (2007), section 5.3, as an analogue on the moist model. As moist-letkf, with Li's σ = 1.5, and all five " +
    "types at one grid point in four. Δ is estimated by OMB², between −0.1 and 0.2, and each type's error by OMA·OMB.",
  source: PAPER_CLAIM,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 80, quick: 18, long: 850 },
  async run(context) {
    const { seeds } = context;
    const size = sizeFor(SIZES, context);
    const runs = await context.runPairableBatch(
      configsOf(size).flatMap((config) => seeds.map((seed) => ({ ...config, seed }))),
    );
    const [estimated, known] = [runs.slice(0, seeds.length), runs.slice(seeds.length)];
    return { extent: extentOf(size), rows: rowsOf(estimated, known), figures: figuresOf(estimated, known, size) };
  },
};
