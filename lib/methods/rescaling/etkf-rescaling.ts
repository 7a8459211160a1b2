/** HIRLAM's ETKF rescaling (Bojarova et al. 2011): a variational analysis gives the mean, the ETKF the perturbations. */

import { z } from "zod";
import { sumOf } from "../../core/arithmetic.js";
import { configurable } from "../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { MethodInput } from "../../core/components/method-input.js";
import { type Context, scopedContext } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { recentre } from "../../core/perturbations.js";
import { predict } from "../../observations/predict.js";
import { defineMethod, methodOf } from "../define-method.js";
import { allNeeds } from "../start-method.js";
import type { VariationalFilter } from "../variational/analysis.js";
import { lastAnalysis } from "../variational/last-analysis.js";
import { analysisSchema } from "../variational/variational-filter.js";
import { Workspace } from "../variational/workspace.js";
import { ensembleAxes, precisionsOf } from "./axes.js";
import { type BlendOptions, blendSchema, startBlend } from "./blend.js";
import { adaptiveFactor, fixedFactor, type InflationFactorOptions, inflationFactorSchema } from "./inflation-factor.js";
import { type ControlledInput, rescaler } from "./rescaler.js";
import { keptShares, type StaticMergeOptions, staticMergeSchema } from "./static-merge.js";

export interface EtkfRescalingOptions {
  /** `threeDVar()` or `fourDVar()`, which analyses the control. */
  analysis: VariationalFilter;
  /** How Π is learnt from the innovations. */
  inflation?: InflationFactorOptions;
  /** A constant Π, in place of `inflation`. */
  fixedInflation?: number;
  /** κ, by which the transform multiplies the observation error variances. Default 1. */
  kappa?: number;
  /** Merges structures of the analysis's static B into the perturbations. `{}` gives the paper's weights. */
  staticMerge?: StaticMergeOptions;
  blend?: BlendOptions;
}

const etkfRescalingSchema = z.strictObject({
  analysis: analysisSchema("startSolver"),
  inflation: inflationFactorSchema.optional(),
  fixedInflation: z.number().positive().optional(),
  kappa: z.number().positive().default(1),
  staticMerge: staticMergeSchema.optional(),
  blend: blendSchema.optional(),
});

type Settings = z.output<typeof etkfRescalingSchema>;

const NAME = "etkf-rescaling";

function controlled(input: MethodInput): ControlledInput {
  const { control, operator } = input;
  if (!control) refuse("etkfRescaling needs a control state beside the members");
  if (!operator)
    refuse('etkfRescaling needs an observation "operator": predictions alone cannot give the control its analysis');
  return { ...input, control, operator };
}

/** d² of the control's background. */
async function squaredInnovationsOf(input: ControlledInput, context: Context): Promise<number> {
  const { operator, control, controlOffsets, values, errorVariances } = input;
  const predicted = (await predict(operator, control, values.length, context)).values;
  const offsets = controlOffsets?.values;
  return sumOf(values.map((value, at) => (value - predicted[at] - (offsets?.[at] ?? 0)) ** 2 / errorVariances[at]));
}

async function startRescaling(settings: Settings, setup: FilterSetup): Promise<MethodInstance> {
  const { analysis, inflation = inflationFactorSchema.parse({}), fixedInflation, kappa, staticMerge } = settings;
  const { members } = setup;
  if (members < 2) refuse("etkfRescaling needs two members or more, besides its control");
  const merge = staticMerge && { ...staticMerge, keep: keptShares(staticMerge.keep, members) };
  const blend = settings.blend && (await startBlend(settings.blend, setup));
  const solver = await analysis.startSolver(setup);
  const workspace = new Workspace();
  const rescale = rescaler({ kappa, blend, merge: merge && { ...merge, root: solver.root } }, workspace);
  const factor = fixedInflation === undefined ? adaptiveFactor(inflation) : fixedFactor(fixedInflation);
  const last = lastAnalysis(NAME, solver, analysis.varianceSamples);
  let merged: { staticScale: number } | undefined;

  return {
    ...last.abilities,
    save: factor.save,
    restore: factor.restore,
    estimates: () => ({ ...solver.estimates(), rescalingFactor: factor.value, ...merged }),
    async analyze(given, context) {
      const input = controlled(given);
      const { control, predictions, errorVariances, window } = input;
      const count = errorVariances.length;
      const about = { states: workspace.copy("background", control), windowStarts: window?.controlStart };
      merged = undefined;
      // Π makes up for the shrinking by the transform, and with no observations there is none.
      if (count === 0) {
        await recentre(input.ensemble, control.values, workspace.copy("forecast", input.ensemble), context);
        return last.note(about, input, context);
      }
      // First, since an operator may write its next predictions over these.
      const axes = await ensembleAxes(predictions, precisionsOf(errorVariances), context);
      factor.learn(await squaredInnovationsOf(input, context), sumOf(axes.eigenvalues), count);
      const batch = { states: control, windowStarts: window?.controlStart, offsets: input.controlOffsets };
      await solver.solve(batch, input, scopedContext(context, "control"));
      const staticScale = await rescale(input, axes, factor.value, context);
      if (staticScale !== undefined) merged = { staticScale };
      await last.note(about, input, context);
    },
  };
}

/** Analyses a control variationally, and puts the members round it as rescaled forecast perturbations. */
export function etkfRescaling(options: EtkfRescalingOptions): Filter {
  const settings = parseOptions("etkfRescaling", etkfRescalingSchema, options);
  if (settings.inflation && settings.fixedInflation !== undefined) {
    refuse('etkfRescaling takes "inflation" or "fixedInflation", but not both');
  }
  const needs = allNeeds({ control: true }, methodOf(settings.analysis).needs);
  return defineMethod({ name: NAME, needs, start: (setup) => startRescaling(settings, setup) });
}
configurable(etkfRescaling, "filter", "etkf-rescaling", etkfRescalingSchema);
