/** Li's (2007) chapter 4: ways to deal with model error, on the moist model. */

import { models } from "../../../../config/components.js";
import { quadraticGrid } from "../../../../grids/spectral-grid.js";
import type { ByLength, Quantity } from "../../entry.js";
import {
  type ClaimRow,
  type Entry,
  type EntryContext,
  lengthFor,
  measured,
  type Row,
  runEach,
  storedBySeed,
} from "../../entry.js";
import { bounded, claim, numberRow, ratioOf } from "../../rows.js";
import type { Source } from "../../source.js";
import { OUR_EXPECTATION, PAPER_CLAIM, printedIn } from "../../source.js";
import { type ErrorPatterns, errorPatterns } from "./error-patterns.js";
import { patternFigures, scoreFigures } from "./figures.js";
import {
  analysisError,
  configOf,
  forecastError,
  METHODS,
  type Method,
  NOISELESS,
  RANKED,
  type Runs,
  type Size,
} from "./methods.js";

const SIZES: ByLength<Size> = {
  quick: { truncation: 21, truthTruncation: 30, spinup: 12, cycles: 12 },
  full: { truncation: 21, truthTruncation: 30, spinup: 20, cycles: 20 },
  long: { truncation: 30, truthTruncation: 42, spinup: 60, cycles: 124 },
};
const PATTERN_DAYS = 15;
/** Li's control is 1.6 to 2.5 times as far out as multiplicative inflation, in the fields of table 4.1. */
const FAR = 1.5;

/** A ratio of errors, paired by seed. */
function ratioClaim(runs: Runs, label: string, error: Quantity, [worse, better]: readonly Method[]): ClaimRow {
  const ratio = ratioOf(measured(runs[worse], error), measured(runs[better], error));
  const name = `${label}: ${worse} / ${better}`;
  return worse === "Control" ? bounded(name, ratio, "above", FAR) : claim(name, ratio, "above", 1);
}

/** That each method is worse than the next, and that bias removal with no noise is worse than additive inflation. */
function orderRows(runs: Runs, label: string, error: Quantity): Row[] {
  const successive = RANKED.slice(1).map((better, worse) => [RANKED[worse], better]);
  const noiseless = NOISELESS.map((method) => [method, "Additive"] as const);
  return [...successive, ...noiseless].map((pair) => ratioClaim(runs, label, error, pair));
}

function errorRows(runs: Runs, label: string, error: Quantity): Row[] {
  return METHODS.map((method) => ({ kind: "number", label: `${label}: ${method}`, ...measured(runs[method], error) }));
}

function scoreRows(runs: Runs): Row[] {
  const blindness = measured(runs.Control, ({ background }) => background.spread / background.error);
  return [
    ...errorRows(runs, "Analysis error", analysisError()),
    ...orderRows(runs, "Analysis", analysisError()),
    ...orderRows(runs, "Analysis of Z500", analysisError("z500hPa")),
    ...errorRows(runs, "48 h error", forecastError()),
    ...orderRows(runs, "48 h", forecastError()),
    bounded("Control: background spread / error", blindness, "below", 0.5),
  ];
}

function patternRows(bySeed: readonly ErrorPatterns[]): Row[] {
  const modeOf = (of: "eofs" | "stateEofs", mode: number, figure: "diurnalPercent" | "percentOfVariance") =>
    bySeed.map((patterns) => patterns[of][mode]?.[figure] ?? Number.NaN);
  const diurnal = (name: string, of: "eofs" | "stateEofs", mode: number, source?: Source) =>
    bounded(`EOF ${mode + 1} of ${name}: diurnal, %`, modeOf(of, mode, "diurnalPercent"), "above", 50, { source });
  const ofTemperature = ["35.7", "32.5"].flatMap((target, mode) => {
    const [label, source] = [`EOF ${mode + 1} of the lowest T: variance, %`, printedIn("text")];
    const variance = numberRow(label, modeOf("eofs", mode, "percentOfVariance"), { target, source });
    return [diurnal("the lowest T", "eofs", mode), variance];
  });
  return [...ofTemperature, ...[0, 1].map((mode) => diurnal("the state", "stateEofs", mode, OUR_EXPECTATION))];
}

function patternsOverSeeds(size: Size, context: EntryContext): Promise<ErrorPatterns[]> {
  const { model, truth } = configOf("Control", size);
  return storedBySeed(context, { errorPatternDays: PATTERN_DAYS, model, truth }, async (seeded) =>
    errorPatterns(
      { model: await models.build(model), truthModel: await models.build(truth), days: PATTERN_DAYS },
      seeded,
    ),
  );
}

export const MODEL_ERROR_METHODS_ENTRY: Entry = {
  name: "li-moist-model-error",
  title: "Inflation and bias correction in a global model, as an analogue",
  setup:
    "Li (2007) ran SPEEDY against the NCEP reanalysis. This analogue runs the presets moist-control, -additive, -ddsm " +
    "and -ldm, whose truth is the moist model with a finer grid, sharper orography, other physics and a diurnal cycle. " +
    "Multiplicative has Δ = 3, and DdSM and LDM with no plus have Δ = 0.05 in place of noise. " +
    "Errors are in the dry energy norm, in m/s, and ratios " +
    "are paired by seed. Forecasts start from the analysis mean and are not corrected.",
  source: PAPER_CLAIM,
  seeds: { full: 5, quick: 3 },
  costSeconds: { full: 600, quick: 255, long: 6000 },
  async run(context) {
    const size = lengthFor(context, SIZES);
    const runs = await runEach(context, METHODS, (method) => configOf(method, size));
    const patterns = await patternsOverSeeds(size, context);
    return {
      extent:
        `The model is T${size.truncation} and the truth T${size.truthTruncation}, and ${size.cycles} cycles are scored ` +
        `after ${size.spinup}${context.long ? "" : ", where Li has T30 and 124 after 60"}.`,
      rows: [...scoreRows(runs), ...patternRows(patterns)],
      figures: [...scoreFigures(runs), ...patternFigures(patterns[0], quadraticGrid(size.truncation))],
    };
  },
};
