/** Li's (2007) section 5.3: five observation errors and the inflation, estimated together. */

import type { ExperimentConfig } from "../../../../config/config.js";
import { liLetkf } from "../../../../config/presets/moist.js";
import type { Chart } from "../../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../../diagnostics/chart.js";
import { LI_ERROR_SDS } from "../../../../models/moist/soundings.js";
import type { PairableRun } from "../../../batch/error-blocks.js";
import type { ByLength } from "../../entry.js";
import { type Entry, lengthFor, measured, type Row, resultsOf, runPairableOverSeeds } from "../../entry.js";
import { OVER_SEEDS, seriesOverSeeds } from "../../figures.js";
import { bounded, numberRow, ratioOf } from "../../rows.js";
import { PAPER_CLAIM } from "../../source.js";
import { ADAPTIVE_ERROR, adaptive } from "../setup.js";
import { configOf, extentOf, type Size, scoreOf } from "./setup.js";

/** No longer than 200 cycles, so that a run keeps every cycle's estimates. */
const SIZES: ByLength<Size> = {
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
  const [runs, knownRuns] = [estimated, known].map(resultsOf);
  const convergence = TYPES.map((type) => {
    const label = `${type[0]}: |estimated / true error − 1| at cycle ${JUDGED_CYCLE}`;
    const samples = errorRatiosAt(estimated, type, JUDGED_CYCLE).map((ratio) => Math.abs(ratio - 1));
    return bounded(label, { samples, runs }, "below", TOLERANCE);
  });
  const costs = Object.entries({ T500: "t500hPa", Z500: "z500hPa" }).map(([label, variable]) => {
    const ratio = ratioOf(measured(runs, scoreOf(variable)), measured(knownRuns, scoreOf(variable)));
    return numberRow(`${label} analysis error: R estimated / R known`, ratio);
  });
  return [...convergence, ...costs];
}

function figuresOf(estimated: Runs, known: Runs, size: Size): Chart[] {
  const cycles = Array.from({ length: size.spinup + size.cycles }, (_, before) => before + 1);
  const errors = TYPES.map((type) => {
    const samples = cycles.map((cycle) => errorRatiosAt(estimated, type, cycle));
    return seriesOverSeeds(type[0], [0, ...cycles], [estimated.map(() => 2), ...samples]);
  });
  const inflation = (label: string, runs: Runs) => {
    const samples = cycles.map((cycle) => estimatesAt(runs, "inflation", cycle));
    return seriesOverSeeds(label, cycles, samples);
  };
  const deltas = [inflation("R estimated", estimated), { ...inflation("R known", known), dashed: true }];
  const [x, ratio] = [fromZero("Cycle"), "Estimated / true standard deviation"];
  return [
    lineChart("After figure 5.1: the estimated observation errors", x, ratio, errors, {
      caption: OVER_SEEDS,
      references: [{ y: 1, label: "True" }, { y: 1 + TOLERANCE, label: "10% above" }, { x: JUDGED_CYCLE }],
    }),
    lineChart("After figure 5.2: the estimated inflation", x, fromZero("Δ"), deltas, { caption: OVER_SEEDS }),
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
    const size = lengthFor(context, SIZES);
    const [estimated, known] = await runPairableOverSeeds(context, configsOf(size));
    return { extent: extentOf(size), rows: rowsOf(estimated, known), figures: figuresOf(estimated, known, size) };
  },
};
