import { capitalized, withUnits } from "../../core/words.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section } from "../page.js";
import { COLORS, hasSpread, STAGES, scoreNames } from "./labels.js";
import { hasValues, overTime, sizeAxis, smoothingText, type TimeSeries } from "./time-chart.js";

function linesOf({ series }: StoredRun, stage: string): TimeSeries[] {
  return [
    { label: "Error", values: series[`${stage}_error`], color: COLORS.error },
    { label: "Spread", values: series[`${stage}_spread`], color: COLORS.spread },
    { label: "Control error", values: series[`control_${stage}_error`], color: COLORS.other, dashed: true },
  ].filter(({ label, values }) => hasValues(values) && (label !== "Spread" || hasSpread(values)));
}

export function scoreSections(run: StoredRun): Section[] {
  const lines = STAGES.flatMap((stage) => linesOf(run, stage));
  if (lines.length === 0) return [];
  const what = scoreNames(hasValues(run.series.analysis_error), hasSpread(run.series.background_spread));
  // One axis for both stages, so that the analysis is seen to lie below the background.
  const y = sizeAxis(run, lines, withUnits(capitalized(what), run.result?.units ?? run.units));
  const charts = STAGES.map(
    (stage): Chart => ({ title: `${capitalized(stage)} ${what}`, ...overTime(run, linesOf(run, stage)), y }),
  );
  const text = smoothingText(run);
  return [{ heading: `${capitalized(what)} over time`, text, charts }];
}
