import { z } from "zod";
import { componentOption, configurable } from "../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, sharedEnsemble, someMembers } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { meanOf } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import { recentre } from "../../core/perturbations.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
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

/** What each set's perturbations are multiplied by, so that the pool's covariance is (1 − w) P + w × mean(earlier P). */
function factorsOf(weight: number, members: number, held: number): number[] {
  const shares = [1 - weight, ...new Array<number>(held).fill(weight / held)];
  return shares.map((share) => Math.sqrt((share * (shares.length * members - 1)) / (members - 1)));
}

/**
 * Fills `pool` with the present members, then each earlier set. Every set is centred on the present mean, in the state
 * and in the predictions, so the innovations stay as they are.
 */
async function fillPool(pool: Ensemble, earlier: Ensemble, factors: number[], input: MethodInput, context: Context) {
  const { members, size } = input.predictions;
  const operator = input.operator ?? refuse(`${NAME} needs an observation operator`);
  const ensemble = someMembers(pool, 0, factors.length * members);
  const predictions = emptyEnsemble(ensemble.members, size);
  const [mean, predictedMean] = [await meanOf(input.ensemble, context), await meanOf(input.predictions, context)];
  for (const [set, factor] of factors.entries()) {
    const states = someMembers(ensemble, set * members, members);
    const source = set === 0 ? input.ensemble : someMembers(earlier, (set - 1) * members, members);
    // Scaled only after the operator, which may be nonlinear and should see perturbations of their real size.
    await recentre(states, mean, source, context);
    const predicted = set === 0 ? input.predictions : await predict(operator, states, size, context);
    await recentre(someMembers(predictions, set * members, members), predictedMean, predicted, context, factor);
    await context.backend.ensembles.scalePerturbations(states, factor);
  }
  return { ensemble, predictions };
}

/** `bases` are by the number of earlier sets in the pool. */
function laggedInstance({ lags, weight }: Settings, bases: StartedMethod[], { members, size }: FilterSetup) {
  /** The last `lags` backgrounds, as a ring. */
  const earlier = sharedEnsemble(lags * members, size);
  const pool = sharedEnsemble((lags + 1) * members, size);
  /** How many backgrounds there have been. */
  const seen = Float64Array.of(0);
  async function analyze({ companion, carried, ...input }: MethodInput, context: Context): Promise<void> {
    if (companion) refuse(`${NAME} needs observations at the time of the analysis: it cannot do a 4D one`);
    const { ensemble } = input;
    const hasObservations = input.values.length > 0;
    const held = Math.min(seen[0], lags);
    const factors = factorsOf(weight, members, held);
    const pooled = hasObservations && held > 0 ? await fillPool(pool, earlier, factors, input, context) : undefined;
    await context.backend.ensembles.copy(ensemble, someMembers(earlier, (seen[0]++ % lags) * members, members));
    if (!hasObservations) return;
    await bases[held].analyze({ ...input, ...pooled }, context);
    if (!pooled) return;
    const present = someMembers(pooled.ensemble, 0, members);
    await recentre(ensemble, await meanOf(pooled.ensemble, context), present, context, 1 / factors[0]);
  }
  return { analyze, ...savedArrays(NAME, { seen, earlier: earlier.values }) };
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
      return laggedInstance(settings, bases, setup);
    },
  });
}
configurable(timeLagged, "ensemble filter", "time-lagged", timeLaggedSchema);
