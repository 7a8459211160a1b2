import { z } from "zod";
import { componentOption, configurable } from "../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, sharedEnsemble, someMembers } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { meanOf } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import { recentre } from "../../core/perturbations.js";
import type { SavedState } from "../../core/saving/savable.js";
import { restoreArrays, saveArrays } from "../../core/saving/saved-arrays.js";
import { predict } from "../../observations/predict.js";
import { defineMethod, filterSchema, methodOf } from "../define-method.js";
import { allNeeds, type StartedMethod, startMethod } from "../start-method.js";

const NAME = "time-lagged";

export interface TimeLaggedOptions {
  /** The filter that does the update, such as `ensrf(…)` or `letkf(…)`. */
  base: Filter;
  /** How many earlier backgrounds join the present one. Default 2. */
  lags?: number;
  /** Their joint share of the covariance, between 0 and 1. Default 0.5. */
  weight?: number;
}

const timeLaggedSchema = z.strictObject({
  base: componentOption("base filter", filterSchema),
  lags: z.int().min(1).max(100).default(2),
  weight: z.number().gt(0).lt(1).default(0.5),
});

type Settings = z.output<typeof timeLaggedSchema>;

class TimeLaggedRun implements MethodInstance {
  /** The last `lags` backgrounds, as a ring. */
  readonly #earlier: Ensemble;
  /** The ensemble that the base filter is given: the present members, then each earlier set. */
  readonly #pool: Ensemble;
  /** How many backgrounds there have been. */
  readonly #seen = Float64Array.of(0);

  constructor(
    private readonly settings: Settings,
    /** By the number of earlier sets in the pool. */
    private readonly bases: readonly MethodInstance[],
    { members, size }: FilterSetup,
  ) {
    this.#earlier = sharedEnsemble(settings.lags * members, size);
    this.#pool = sharedEnsemble((settings.lags + 1) * members, size);
  }

  save(): SavedState {
    return saveArrays({ seen: this.#seen, earlier: this.#earlier.values });
  }

  restore(state: SavedState): void {
    restoreArrays(NAME, state, { seen: this.#seen, earlier: this.#earlier.values });
  }

  async analyze({ companion, carried, ...input }: MethodInput, context: Context): Promise<void> {
    if (companion) refuse(`${NAME} needs observations at the time of the analysis: it cannot do a 4D one`);
    const { lags } = this.settings;
    const { ensemble } = input;
    const hasObservations = input.values.length > 0;
    const held = Math.min(this.#seen[0], lags);
    const pooled = hasObservations && held > 0 ? await this.#pooled(input, held, context) : undefined;
    const oldest = someMembers(this.#earlier, (this.#seen[0]++ % lags) * ensemble.members, ensemble.members);
    await context.backend.ensembles.copy(ensemble, oldest);
    if (!hasObservations) return;
    await this.bases[held].analyze({ ...input, ...pooled }, context);
    if (!pooled) return;
    const present = someMembers(pooled.ensemble, 0, ensemble.members);
    const [factor] = this.#factors(ensemble.members, held);
    await recentre(ensemble, await meanOf(pooled.ensemble, context), present, context, 1 / factor);
  }

  /** What each set's perturbations are multiplied by, so that the pool's covariance is (1 − w) P + w × mean(earlier P). */
  #factors(members: number, held: number): number[] {
    const { weight } = this.settings;
    const shares = [1 - weight, ...new Array<number>(held).fill(weight / held)];
    return shares.map((share) => Math.sqrt((share * (shares.length * members - 1)) / (members - 1)));
  }

  /** Every set is centred on the present mean, in the state and in the predictions, so the innovations stay as they are. */
  async #pooled(input: MethodInput, held: number, context: Context) {
    const { members } = input.ensemble;
    const operator = input.operator ?? refuse(`${NAME} needs an observation operator`);
    const ensemble = someMembers(this.#pool, 0, (held + 1) * members);
    const { size } = input.predictions;
    const predictions = { members: ensemble.members, size, values: new Float64Array(ensemble.members * size) };
    const [mean, predictedMean] = [await meanOf(input.ensemble, context), await meanOf(input.predictions, context)];
    for (const [set, factor] of this.#factors(members, held).entries()) {
      const states = someMembers(ensemble, set * members, members);
      const source = set === 0 ? input.ensemble : someMembers(this.#earlier, (set - 1) * members, members);
      // Scaled only after the operator, which may be nonlinear and should see perturbations of their real size.
      await recentre(states, mean, source, context);
      const predicted = set === 0 ? input.predictions : await predict(operator, states, size, context);
      await recentre(someMembers(predictions, set * members, members), predictedMean, predicted, context, factor);
      await context.backend.ensembles.scalePerturbations(states, factor);
    }
    return { ensemble, predictions };
  }
}

/**
 * A filter whose covariance also draws on the background perturbations of the last few cycles. That lowers its sampling
 * error at no cost in forecasts.
 */
export function timeLagged(options: TimeLaggedOptions): Filter {
  const settings = parseOptions("timeLagged", timeLaggedSchema, options);
  const base = methodOf(settings.base);
  const refuseBase = () =>
    refuse(
      `${NAME} needs a base that works from the predictions alone and keeps nothing, such as ensrf; ${base.name} does not`,
    );
  if (allNeeds(base.needs).state) refuseBase();
  return defineMethod({
    name: NAME,
    localization: base.localization,
    weightStride: base.weightStride,
    needs: { state: true, cycles: true },
    async start(setup) {
      // The pool grows over the first cycles, and an instance serves one number of members.
      const bases: StartedMethod[] = [];
      for (let sets = 1; sets <= settings.lags + 1; sets++) {
        bases.push(await startMethod(base, { ...setup, members: sets * setup.members }));
      }
      if (bases[0].save || bases[0].needs.state) refuseBase();
      return new TimeLaggedRun(settings, bases, setup);
    },
  });
}
configurable(timeLagged, "ensemble filter", "time-lagged", timeLaggedSchema);
