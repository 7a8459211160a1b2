/** Li (2007) tests bias correction on another model, and proposes joining it to the adaptive estimates. Both, on Lorenz-96. */
import type { ComponentConfig } from "../../../config/component.js";
import type { ExperimentConfig } from "../../../config/config.js";
import { presetConfig } from "../../../config/presets/presets.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import { type Entry, type EntryContext, type Findings, measured, type Row, runOverSeeds } from "../entry.js";
import { claim, numberRow, ratioOf } from "../rows.js";
import { OUR_EXPECTATION } from "../source.js";
import { ADAPTIVE_ERROR, adaptive, constant, NO_LIMITS, QUANTITIES } from "./setup.js";

const WRONG_ERROR_SD = 0.5;
const ADAPTIVE = [adaptive("omb2", NO_LIMITS), ADAPTIVE_ERROR];

/** By label. The first has no bias correction, and is the base of the others. */
type Methods = Record<string, readonly ComponentConfig[]>;

const treatmentsOf = (preset: string) => presetConfig(preset).treatments ?? [];

function methods(): { tuned: Methods; estimated: Methods } {
  const [twoStages, inflation] = treatmentsOf("lorenz96-bias-ddsm");
  const [trained] = treatmentsOf("lorenz96-bias-ldm");
  const augmented = { type: "augmented-bias" };
  return {
    tuned: {
      "Inflation alone": treatmentsOf("lorenz96-bias"),
      "Dee & da Silva": [twoStages, inflation],
      Simplified: [{ ...twoStages, simplified: true }, inflation],
      "Augmented, forecast": [augmented, constant(0.1)],
      "Augmented, observation": [{ ...augmented, form: "observation", spread: 0.03 }, constant(0.8)],
      "Low-dimensional": treatmentsOf("lorenz96-bias-ldm"),
    },
    estimated: {
      "Adaptive alone": ADAPTIVE,
      "Adaptive + Dee & da Silva": [twoStages, ...ADAPTIVE],
      "Adaptive + augmented": [augmented, ...ADAPTIVE],
      "Adaptive + low-dimensional": [trained, ...ADAPTIVE],
    },
  };
}

function configOf(treatments: Methods[string], assumedErrorSd: number, quick: boolean): ExperimentConfig {
  const base = presetConfig("lorenz96-bias");
  const observations = { ...base.observations, assumedErrorSd };
  return { ...base, observations, treatments: [...treatments], ...(quick && { spinup: 600, cycles: 300 }) };
}

function errorRows(compared: readonly string[], runs: readonly ExperimentResult[][]): Row[] {
  const errors = compared.map((_, index) => measured(runs[index], QUANTITIES.rmse.of));
  return compared.flatMap((label, index): Row[] => {
    const row = numberRow(`${label}: RMSE`, errors[index]);
    const ratio = `${label}: RMSE / ${compared[0].toLowerCase()}`;
    return index === 0 ? [row] : [row, claim(ratio, ratioOf(errors[index], errors[0]).samples, "below", 1)];
  });
}

async function run(context: EntryContext): Promise<Findings> {
  const { tuned, estimated } = methods();
  const runs = await runOverSeeds(context, [
    ...Object.values(tuned).map((method) => configOf(method, 1, context.quick)),
    ...Object.values(estimated).map((method) => configOf(method, WRONG_ERROR_SD, context.quick)),
  ]);
  const [tunedLabels, labels] = [tuned, estimated].map(Object.keys);
  const estimatedRuns = runs.slice(tunedLabels.length);
  const estimates = labels.flatMap((label, index) =>
    [QUANTITIES.inflation, QUANTITIES.errorVariance].map(({ name, of }) =>
      numberRow(`${label}: ${name}`, measured(estimatedRuns[index], of)),
    ),
  );
  return { rows: [...errorRows(tunedLabels, runs), ...errorRows(labels, estimatedRuns), ...estimates] };
}

export const BIAS_CORRECTION_ENTRY: Entry = {
  name: "bias-correction",
  title: "Bias correction against inflation alone",
  setup:
    'The experiment of lorenz96-bias: Li\'s (2007) table 5.5 with α = 3. Li publishes no figure for these methods on it, so the claim tested is that each lowers the analysis error. Constant Δ: 0.8 alone and with the observation-side form, 0.4 with Dee & da Silva (α = 0.005, μ = 1), 0.1 with the forecast form, 0.05 with the low-dimensional method. "Adaptive" estimates Δ by OMB² with no limits and σ² by OMA·OMB, from r = 0.25 where it is 1.',
  source: OUR_EXPECTATION,
  seeds: { full: 5, quick: 3 },
  costSeconds: { full: 35, quick: 12 },
  run,
};
