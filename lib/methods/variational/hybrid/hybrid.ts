import { z } from "zod";
import { componentOption, configurable } from "../../../core/components/configurable.js";
import type { Filter } from "../../../core/components/filter.js";
import type { MethodInstance } from "../../../core/components/method.js";
import type { MethodInput } from "../../../core/components/method-input.js";
import type { Context } from "../../../core/context.js";
import type { Ensemble } from "../../../core/ensemble.js";
import { refuse } from "../../../core/errors.js";
import type { Localization } from "../../../core/locations.js";
import { objectWith, parseOptions } from "../../../core/options.js";
import { localizationSchema } from "../../../grids/localization/localization.js";
import { defineMethod, filterSchema, methodOf } from "../../define-method.js";
import { allNeeds, startMethod } from "../../start-method.js";
import type { VariationalFilter, VariationalSolver } from "../analysis.js";
import { LastAnalysis } from "../last-analysis.js";
import { Workspace } from "../workspace.js";
import { HybridRoot, taperRootFor } from "./hybrid-root.js";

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
  analysis: componentOption(
    "variational filter",
    objectWith<VariationalFilter>("a variational filter, such as threeDVar(…)", "name", "startSolver"),
  ),
  perturbations: componentOption("ensemble filter", filterSchema),
  localization: localizationSchema.optional(),
  ensembleWeight: z.number().min(0).max(1).default(0.5),
  staticWeight: z.number().min(0).optional(),
});

const NAME = "hybrid";

/** The analysis of one run. */
class HybridAnalysis {
  readonly #workspace = new Workspace();

  constructor(
    private readonly solver: VariationalSolver,
    private readonly root: HybridRoot,
    private readonly perturbations: MethodInstance,
    private readonly last: LastAnalysis,
    private readonly isAtWindowStart: boolean,
  ) {}

  async analyze(input: MethodInput, context: Context): Promise<void> {
    const { ensemble, companion } = input;
    const { root } = this;
    // In 4D-Var increments, and so P, belong to the start of the window.
    const starts = this.isAtWindowStart ? input.window?.starts : undefined;
    const states = await this.#meanOf("mean", ensemble, context);
    const windowStarts = starts && (await this.#meanOf("mean start", starts, context));
    const offsets = companion && (await this.#meanOf("mean offsets", companion, context));
    await root.setEnsemble(starts ?? ensemble, windowStarts ?? states, context);
    const about = { states: this.#workspace.copy("background", states), windowStarts, root };
    await this.solver.solve({ states, windowStarts, offsets, root }, input, context);
    await this.last.note(about, input, context);
    await this.perturbations.analyze(input, context);
    if (input.values.length === 0) return;
    await this.#recentre(ensemble, states, context);
    if (companion && offsets) await this.#recentre(companion, offsets, context);
  }

  async #meanOf(name: string, ensemble: Ensemble, { backend }: Context): Promise<Ensemble> {
    const [mean, variance] = [name, "variance"].map((each) => this.#workspace.batch(each, 1, ensemble.size));
    await backend.ensembles.moments(ensemble, mean.values, variance.values);
    return mean;
  }

  async #recentre(ensemble: Ensemble, centre: Ensemble, context: Context): Promise<void> {
    const excess = await this.#meanOf("excess", ensemble, context);
    await context.backend.minimizer.addScaled(centre, -1, excess);
    await context.backend.minimizer.addScaled(excess, -1, ensemble);
  }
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
  const ofMean = allNeeds(methodOf(analysis).needs);
  return defineMethod({
    name: NAME,
    localization: perturbations.localization ?? localization,
    needs: allNeeds({ state: true }, ofMean, perturbations.needs),
    async start(setup) {
      const taper = await taperRootFor(localization, setup);
      const solver = await analysis.startSolver(setup);
      const root = new HybridRoot(solver.root, taper, { staticWeight, ensembleWeight }, setup);
      const started = await startMethod(perturbations, setup);
      const last = new LastAnalysis(NAME, solver, analysis.varianceSamples);
      const run = new HybridAnalysis(solver, root, started, last, Boolean(ofMean.window));
      return {
        ...last.abilities,
        analyze: (input, context) => run.analyze(input, context),
        estimates: () => ({ ...started.estimates?.(), ...solver.estimates() }),
        save: started.save,
        restore: started.restore,
      };
    },
  });
}
configurable(hybrid, "filter", "hybrid", hybridSchema);
