/** Li's (2007) section 3.5: the LETKF's errors against the observations', and its spread against its errors. */
import type { ExperimentResult } from "../../../../cycling/run-experiment.js";
import type { Chart } from "../../../../diagnostics/chart.js";
import { fromZero, lineChart } from "../../../../diagnostics/chart.js";
import { LI_ERROR_SDS } from "../../../../models/moist/soundings.js";
import { type Entry, lengthFor, measured, type Row, runOverSeeds } from "../../entry.js";
import { OVER_SEEDS, seriesOverSeeds } from "../../figures.js";
import { claim, numberRow } from "../../rows.js";
import { PAPER_CLAIM } from "../../source.js";
import { CHAPTER_3_SIZES, configOf, extentOf, scoreOf } from "./setup.js";

/** 1000 σ, as in the variables' names. */
const LEVELS = [950, 835, 685, 510, 340, 200, 80];
const PRESSURES_HPA = [925, 850, 700, 500, 300, 200, 100];
const BEST_PATCH = "the preset's local patch was chosen on seed 1, which is also scored";
const TYPES = Object.entries(LI_ERROR_SDS);

const variablesOf = (type: string): string[] => (type === "ps" ? [type] : LEVELS.map((level) => type + level));

/** Over the levels together. */
function spreadOverError(type: string, result: ExperimentResult): number {
  const size = (score: "error" | "spread") =>
    Math.hypot(...variablesOf(type).map((name) => scoreOf(name, "background", score)(result)));
  return size("spread") / size("error");
}

function rowsOf(runs: readonly ExperimentResult[]): Row[] {
  const worstLevels = TYPES.map(([type, errorSd]): Row => {
    const worst = (result: ExperimentResult) => Math.max(...variablesOf(type).map((name) => scoreOf(name)(result)));
    const label = `${type}: analysis / observation error${type === "ps" ? "" : ", worst level"}`;
    const ratio = measured(runs, (result) => worst(result) / errorSd);
    return claim(label, ratio, "below", 1, { fitted: BEST_PATCH });
  });
  const spreads = TYPES.map(([type]) => {
    const ratio = measured(runs, (result) => spreadOverError(type, result));
    return numberRow(`${type}: background spread / error`, ratio);
  });
  const inNorm = measured(runs, ({ background }) => background.spread / background.error);
  return [
    ...worstLevels,
    ...spreads,
    { kind: "number", label: "Energy norm: background spread / error", ...inNorm },
    { kind: "number", label: "Z500: analysis error, m", ...measured(runs, scoreOf("z500hPa")) },
  ];
}

function figuresOf(runs: readonly ExperimentResult[]): Chart[] {
  const sigmas = LEVELS.map((level) => level / 1000);
  const profiles = TYPES.filter(([type]) => type !== "ps").map(([type, errorSd]) => {
    const samples = variablesOf(type).map((name) => measured(runs, (run) => scoreOf(name)(run) / errorSd).samples);
    return { ...seriesOverSeeds(type, sigmas, samples), points: true };
  });
  const heights = (label: string, score: "error" | "spread") => {
    const samples = PRESSURES_HPA.map((hpa) => measured(runs, scoreOf(`z${hpa}hPa`, "background", score)).samples);
    return { ...seriesOverSeeds(label, PRESSURES_HPA, samples), points: true, dashed: score === "spread" };
  };
  const [ratio, height] = ["Analysis error / observation error", "Height (m)"].map(fromZero);
  const sizes = [heights("Error", "error"), heights("Spread", "spread")];
  const [caption, references] = [OVER_SEEDS, [{ y: 1, label: "Observations" }]];
  return [
    lineChart("Analysis error against observation error, by level", "σ", ratio, profiles, { caption, references }),
    lineChart("After figure 3.4: background error and spread of height", "Pressure (hPa)", height, sizes, { caption }),
  ];
}

export const MOIST_ACCURACY_ENTRY: Entry = {
  name: "li-moist-letkf",
  title: "The LETKF's error and spread in a perfect atmosphere",
  setup: "Li (2007), section 3.5, as an analogue on the moist model: the preset moist-letkf.",
  source: PAPER_CLAIM,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 165, quick: 18, long: 420 },
  async run(context) {
    const size = lengthFor(context, CHAPTER_3_SIZES);
    const [runs] = await runOverSeeds(context, [configOf(size)]);
    return { extent: extentOf(size), rows: rowsOf(runs), figures: figuresOf(runs) };
  },
};
