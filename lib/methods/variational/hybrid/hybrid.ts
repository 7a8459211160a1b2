import { z } from "zod";
import { componentOption, configurable } from "../../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../../core/components/filter.js";
import type { Method } from "../../../core/components/method.js";
import type { MethodInput } from "../../../core/components/method-input.js";
import type { Context } from "../../../core/context.js";
import type { Ensemble } from "../../../core/ensemble.js";
import { refuse } from "../../../core/errors.js";
import type { Localization } from "../../../core/locations.js";
import { parseOptions } from "../../../core/options.js";
import { localizationSchema } from "../../../grids/localization/localization.js";
import { defineMethod, filterSchema, methodOf } from "../../define-method.js";
import { allNeeds, startMethod } from "../../start-method.js";
import type { VariationalFilter } from "../analysis.js";
import { lastAnalysis } from "../last-analysis.js";
import { analysisSchema } from "../variational-filter.js";
import { Workspace } from "../workspace.js";
import { type HybridMix, HybridRoot, taperRootFor } from "./hybrid-root.js";

export interface HybridOptions {
  /** `threeDVar(…)` or `fourDVar(…)`. It analyses the ensemble mean, and its covariance is the static part. */
  analysis: VariationalFilter;
  /** The ensemble filter that updates the perturbations. */
  perturbations: Filter;
  /** βe², which multiplies the localized ensemble covariance. Default 0.5. */
  ensembleWeight?: number;
  /** βs², which multiplies the static B. Default 1 − `ensembleWeight`. */
  staticWeight?: number;
  /** Of the ensemble covariance in the mean's analysis: Gaspari–Cohn or Gaussian. Default: that of `perturbations`. */
  localization?: Localization;
}

const hybridSchema = z.strictObject({
  analysis: analysisSchema("name", "startSolver"),
  perturbations: componentOption("ensemble filter", filterSchema),
  localization: localizationSchema.optional(),
  ensembleWeight: z.number().min(0).max(1).default(0.5),
  staticWeight: z.number().min(0).optional(),
});

const NAME = "hybrid";

async function meanIn(workspace: Workspace, name: string, ensemble: Ensemble, { backend }: Context): Promise<Ensemble> {
  const [mean, variance] = [name, "variance"].map((each) => workspace.batch(each, 1, ensemble.size));
  await backend.ensembles.moments(ensemble, mean.values, variance.values);
  return mean;
}

async function centreOn(centre: Ensemble, ensemble: Ensemble, workspace: Workspace, context: Context): Promise<void> {
  const excess = await meanIn(workspace, "excess", ensemble, context);
  await context.backend.minimizer.addScaled(centre, -1, excess);
  await context.backend.minimizer.addScaled(excess, -1, ensemble);
}

async function startHybrid(analysis: VariationalFilter, ofMembers: Method, mix: HybridMix, setup: FilterSetup) {
  const taper = await taperRootFor(mix.localization, setup);
  const solver = await analysis.startSolver(setup);
  const root = new HybridRoot(solver.root, taper, mix, setup);
  const perturbations = await startMethod(ofMembers, setup);
  const last = lastAnalysis(NAME, solver, analysis.varianceSamples);
  const workspace = new Workspace();
  // In 4D-Var increments, and so P, belong to the start of the window.
  const isAtWindowStart = allNeeds(methodOf(analysis).needs).window;
  async function analyze(input: MethodInput, context: Context): Promise<void> {
    const { ensemble, companion } = input;
    const starts = isAtWindowStart ? input.window?.starts : undefined;
    const states = await meanIn(workspace, "mean", ensemble, context);
    const windowStarts = starts && (await meanIn(workspace, "mean start", starts, context));
    const offsets = companion && (await meanIn(workspace, "mean offsets", companion, context));
    await root.setEnsemble(starts ?? ensemble, windowStarts ?? states, context);
    const about = { states: workspace.copy("background", states), windowStarts, root };
    await solver.solve({ states, windowStarts, offsets, root }, input, context);
    await last.note(about, input, context);
    await perturbations.analyze(input, context);
    if (input.values.length === 0) return;
    await centreOn(states, ensemble, workspace, context);
    if (companion && offsets) await centreOn(offsets, companion, workspace, context);
  }
  const estimates = () => ({ ...perturbations.estimates?.(), ...solver.estimates() });
  return { ...last.abilities, analyze, estimates, save: perturbations.save, restore: perturbations.restore };
}

/**
 * A variational analysis of the ensemble mean with the covariance βs² B + βe² L ∘ P. An ensemble filter updates the
 * perturbations, which are then centred on that analysis.
 */
export function hybrid(options: HybridOptions): Filter {
  const settings = parseOptions(NAME, hybridSchema, options);
  const { analysis, ensembleWeight, staticWeight = 1 - ensembleWeight } = settings;
  const perturbations = methodOf(settings.perturbations);
  const { localization = perturbations.localization } = settings;
  if (staticWeight + ensembleWeight === 0) refuse(`${NAME}: staticWeight and ensembleWeight cannot both be 0`);
  if (localization?.taper.kind === "box" || localization?.taper.square)
    refuse(`${NAME}: a box is not a correlation and has no square root: give a Gaspari–Cohn or Gaussian localization`);
  if (perturbations.needs?.control)
    refuse(
      `${NAME}: ${perturbations.name} centres its members on a control of its own, so it cannot update the perturbations`,
    );
  return defineMethod({
    name: NAME,
    localization: perturbations.localization ?? localization,
    needs: allNeeds({ state: true }, methodOf(analysis).needs, perturbations.needs),
    start: (setup) => startHybrid(analysis, perturbations, { staticWeight, ensembleWeight, localization }, setup),
  });
}
configurable(hybrid, "filter", "hybrid", hybridSchema);
