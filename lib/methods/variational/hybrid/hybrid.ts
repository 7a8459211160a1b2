import { z } from "zod";
import { applyFilter, type Filter, type FilterInput, type FilterSetup } from "../../../core/components/filter.js";
import type { Context } from "../../../core/context.js";
import type { Ensemble } from "../../../core/ensemble.js";
import { refuse } from "../../../core/errors.js";
import type { Localization } from "../../../core/locations.js";
import { objectWith, parseOptions } from "../../../core/options.js";
import { unshared } from "../../../core/shared-work.js";
import { localizationSchema } from "../../../grids/localization/localization.js";
import type { VariationalBatch, VariationalFilter, VariationalSolver } from "../analysis.js";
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

export const hybridWeightsShape = {
  ensembleWeight: z.number().min(0).max(1).default(0.5),
  staticWeight: z.number().min(0).optional(),
};

const hybridSchema = z.strictObject({
  analysis: objectWith<VariationalFilter>("a variational filter, such as threeDVar(…)", "name", "startSolver"),
  perturbations: objectWith<Filter>("an ensemble filter, such as ensrf(…)", "name", "analyze"),
  localization: localizationSchema.optional(),
  ...hybridWeightsShape,
});

const NAME = "hybrid";

/** The analysis of one run. */
class HybridAnalysis {
  readonly #workspace = new Workspace();
  records: Record<string, Float64Array> = {};
  #last?: { about: VariationalBatch; input: FilterInput };

  constructor(
    private readonly solver: VariationalSolver,
    private readonly root: HybridRoot,
    private readonly perturbations: Filter,
    private readonly method: VariationalFilter,
  ) {}

  async analyze(input: FilterInput, context: Context): Promise<void> {
    const { ensemble, companion } = input;
    const { root } = this;
    // In 4D-Var increments, and so P, belong to the start of the window.
    const starts = this.method.readsWindow ? input.window?.starts : undefined;
    const states = await this.#meanOf("mean", ensemble, context);
    const windowStarts = starts && (await this.#meanOf("mean start", starts, context));
    const offsets = companion && (await this.#meanOf("mean offsets", companion, context));
    await root.setEnsemble(starts ?? ensemble, windowStarts ?? states, context);
    this.#last = { about: { states: this.#workspace.copy("background", states), windowStarts, root }, input };
    await this.solver.solve({ states, windowStarts, offsets, root }, input, context);
    const { varianceSamples } = this.method;
    if (varianceSamples) {
      this.records = {
        backgroundVariances: await this.solver.observedVariances(this.#last.about, varianceSamples, input, context),
      };
    }
    await applyFilter(this.perturbations, input, context);
    if (input.values.length === 0) return;
    await this.#recentre(ensemble, states, context);
    if (companion && offsets) await this.#recentre(companion, offsets, context);
  }

  async influence(departures: Ensemble, context: Context): Promise<Ensemble> {
    const { about, input } = this.#last ?? refuse(`${NAME}: there is no influence before an analysis`);
    return this.solver.applyInfluence(about, departures, input, context);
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
  const { analysis, perturbations, ensembleWeight, staticWeight = 1 - ensembleWeight } = settings;
  const { localization = perturbations.localization } = settings;
  if (staticWeight + ensembleWeight === 0) refuse(`${NAME}: staticWeight and ensembleWeight cannot both be 0`);
  if (localization?.taper.kind === "box" || localization?.taper.square)
    refuse(`${NAME}: a box is not a correlation and has no square root: give a Gaspari–Cohn or Gaussian localization`);
  if (perturbations.hasControl)
    refuse(
      `${NAME}: ${perturbations.name} centres its members on a control of its own, so it cannot update the perturbations`,
    );
  const readsWindow = Boolean(analysis.readsWindow || perturbations.readsWindow);
  const traits = {
    name: NAME,
    localization: perturbations.localization ?? localization,
    readsState: true,
    readsWindow,
  };

  async function start(setup: FilterSetup): Promise<Filter> {
    const taper = await taperRootFor(localization, setup);
    const solver = await analysis.startSolver(setup);
    const root = new HybridRoot(solver.root, taper, { staticWeight, ensembleWeight }, setup);
    const started = (await perturbations.start?.(setup)) ?? perturbations;
    const run = new HybridAnalysis(solver, root, started, analysis);
    return {
      ...traits,
      analyze: (input, context) => run.analyze(input, context),
      influence: (departures, context) => run.influence(departures, context),
      estimates: () => ({ ...started.estimates?.(), ...solver.estimates() }),
      records: () => run.records,
      save: started.save?.bind(started),
      restore: started.restore?.bind(started),
    };
  }

  return {
    ...traits,
    start,
    async analyze(input, context) {
      const { members, size } = input.ensemble;
      const started = await start({ ...context, members, size, locations: input.stateLocations, shared: unshared });
      await started.analyze(input, context);
    },
  };
}
