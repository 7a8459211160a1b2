/** Ensembles of data assimilations, after Cardinali et al. */

import type { Recording } from "../../core/components/abilities.js";
import { configurable } from "../../core/components/configurable.js";
import type { CovarianceRoot } from "../../core/components/covariance.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { ObservationSet } from "../../core/components/observations.js";
import type { Estimates } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import { momentsOf } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import type { SavedState } from "../../core/saving/savable.js";
import { scaledRoot } from "../../covariance/roots.js";
import { predict } from "../../observations/predict.js";
import { defineMethod, methodOf } from "../define-method.js";
import { allNeeds } from "../start-method.js";
import type { VariationalSolver } from "../variational/analysis.js";
import { LastAnalysis } from "../variational/last-analysis.js";
import { Workspace } from "../variational/workspace.js";
import { BackgroundNoise } from "./background-noise.js";
import { type Batch, controlOf, copyOf, gather, membersOf, resetToControl, scatter } from "./batch.js";
import { DailyVariances } from "./daily-variances.js";
import { type InnovationSample, NoiseFactor } from "./noise-factor.js";
import { perturbObservations } from "./observation-noise.js";
import { type EnsembleOfAnalysesOptions, ensembleOfAnalysesSchema, NAME, type Settings } from "./options.js";
import { checkTypeNames } from "./type-names.js";

/** Table 1: every configuration but XB is inflated. */
const SD_FACTOR_WITHOUT_NOISE = 1.4;

function observationsOf({
  values,
  errorVariances,
  observationLocations,
  observationTypes,
}: MethodInput): ObservationSet {
  const types = observationTypes ?? refuse(`${NAME} needs the type of each observation`);
  return { values, errorVariances, locations: observationLocations, types };
}

/** To be called while the input still holds the forecasts. */
async function innovationSample(input: MethodInput, context: Context): Promise<InnovationSample> {
  const { operator, control, controlOffsets, values } = input;
  if (values.length === 0) return { ...observationsOf(input), predictions: values, ensembleVariances: values };
  if (!operator || !control) refuse(`${NAME} needs a control and an observation operator`);
  const atEnd = (await predict(operator, control, values.length, context)).values;
  return {
    ...observationsOf(input),
    predictions: controlOffsets ? atEnd.map((value, index) => value + controlOffsets.values[index]) : atEnd,
    ensembleVariances: (await momentsOf(input.predictions, context.backend)).variance,
  };
}

class EnsembleOfAnalyses implements MethodInstance {
  readonly records: Recording["records"];
  readonly influence: Recording["influence"];
  readonly #workspace = new Workspace();
  readonly #staticRoot: CovarianceRoot;
  readonly #noise: BackgroundNoise;
  readonly #tunedFactor?: NoiseFactor;
  readonly #dailyVariances?: DailyVariances;
  readonly #last: LastAnalysis;
  #estimates: Estimates = {};

  constructor(
    private readonly settings: Settings,
    private readonly solver: VariationalSolver,
    setup: FilterSetup,
  ) {
    const { backgroundNoise, ensembleVariances, sdFactor = backgroundNoise ? 1 : SD_FACTOR_WITHOUT_NOISE } = settings;
    const correlatedTypes = settings.observationCorrelations.flatMap(({ types = [] }) => types);
    checkTypeNames("observationCorrelations", correlatedTypes, setup);
    this.#last = new LastAnalysis(NAME, solver, settings.analysis.varianceSamples);
    ({ records: this.records, influence: this.influence } = this.#last.abilities);
    this.#staticRoot = scaledRoot(solver.root, sdFactor);
    this.#noise = new BackgroundNoise(setup.model, this.#workspace);
    const isTuned = backgroundNoise && backgroundNoise.factor === undefined;
    this.#tunedFactor = isTuned ? new NoiseFactor(backgroundNoise, setup) : undefined;
    this.#dailyVariances =
      ensembleVariances && new DailyVariances(solver.root, { ...ensembleVariances, sdFactor }, setup);
  }

  async analyze(input: MethodInput, context: Context): Promise<void> {
    const { backgrounds, observationCorrelations } = this.settings;
    const batch = gather(input, this.#workspace);
    const members = membersOf(batch);
    const sample = this.#tunedFactor && (await innovationSample(input, context));
    const factor = this.#tunedFactor ? { factors: this.#tunedFactor.field() } : this.settings.backgroundNoise?.factor;
    if (factor) await this.#noise.add(members, scaledRoot(this.solver.root, factor), input, context);
    const daily = await this.#dailyVariances?.of(members.windowStarts ?? members.states, context);
    this.#estimates = { ...daily?.estimates, ...(this.#tunedFactor && { noiseFactor: this.#tunedFactor.table() }) };
    if (backgrounds === "control") resetToControl(batch);
    await perturbObservations(observationsOf(input), observationCorrelations, members.values, context);

    const root = daily?.root ?? this.#staticRoot;
    const about = copyOf({ ...controlOf(batch), root }, this.#workspace);
    await this.#solve(batch, root, input, context);
    scatter(batch, input);
    // Only now: noise that depended on today's observations would be correlated with their errors.
    if (sample) this.#tunedFactor?.learn(sample);
    await this.#last.note(about, input, context);
  }

  estimates(): Estimates {
    return { ...this.solver.estimates(), ...this.#estimates };
  }

  save(): SavedState {
    return this.#tunedFactor?.save() ?? {};
  }

  restore(state: SavedState): void {
    if (this.#tunedFactor) this.#tunedFactor.restore(state);
    else if (Object.keys(state).length > 0) refuse(`${NAME} tunes no factor, but was given the state of one`);
  }

  /** A batch has one B, so a control with variances of its own is analysed after the members. */
  async #solve(batch: Batch, controlRoot: CovarianceRoot, input: MethodInput, context: Context) {
    if (this.settings.ensembleVariances?.usedBy !== "control") {
      return this.solver.solve({ ...batch, root: controlRoot }, input, context);
    }
    await this.solver.solve({ ...membersOf(batch), root: this.#staticRoot }, input, context);
    await this.solver.solve({ ...controlOf(batch), root: controlRoot }, input, context);
  }
}

/**
 * Independent variational analyses of perturbed observations, beside an unperturbed control. With a model that has
 * stochastic physics this is the paper's ST, and with `backgroundNoise` its XB.
 */
export function ensembleOfAnalyses(options: EnsembleOfAnalysesOptions): Filter {
  const settings = parseOptions("ensembleOfAnalyses", ensembleOfAnalysesSchema, options);
  const { analysis, backgrounds, backgroundNoise } = settings;
  if (backgrounds === "control" && backgroundNoise) {
    refuse(
      `${NAME}.backgroundNoise: "backgrounds: control" gives every member the same background, so it takes no noise`,
    );
  }
  return defineMethod({
    name: NAME,
    needs: allNeeds({ control: true, cycles: true }, methodOf(analysis).needs),
    start: async (setup) => new EnsembleOfAnalyses(settings, await analysis.startSolver(setup), setup),
  });
}
configurable(ensembleOfAnalyses, "filter", "eda", ensembleOfAnalysesSchema);
