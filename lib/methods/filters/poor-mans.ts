import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Filter, FilterSetup } from "../../core/components/filter.js";
import type { MethodInstance } from "../../core/components/method.js";
import type { Analyze, MethodInput } from "../../core/components/method-input.js";
import { emptyEnsemble, memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { drawNormals, recentre } from "../../core/perturbations.js";
import { defineMethod } from "../define-method.js";
import {
  asList,
  type ClimatologyOptions,
  climateMoments,
  climatologySchema,
  type Numbers,
  numbersSchema,
} from "./climatology.js";

export interface PoorMansOptions {
  /** Of the state's elements. Climatological by default. */
  mean?: Numbers;
  /** Sets only the spread of the unobserved elements. Climatological by default. */
  variance?: Numbers;
  /** The element that each observation measures. By default, as the network says. */
  observedElements?: readonly number[] | Int32Array;
  /** The free run that gives whatever is left out. */
  climatology?: ClimatologyOptions;
}

const poorMansSchema = z.strictObject({
  mean: numbersSchema(z.number(), "a number"),
  variance: numbersSchema(z.number().min(0), "a number that is not negative"),
  observedElements: z.preprocess(asList, z.array(z.int().min(0))).optional(),
  climatology: climatologySchema.optional(),
});

const OWNER = "poorMans";

/** An observation can stand in for an element only if each member predicts it to be that element. */
function checkDirect({ ensemble, predictions, companion }: MethodInput, elements: readonly number[]): void {
  if (companion) refuse(`${OWNER}: it has no covariances to carry observations through time, so it cannot be 4D`);
  if (predictions.size > 0 && predictions.size !== elements.length) {
    refuse(
      `${OWNER}.observedElements: expected one for each of ${predictions.size} observations, got ${elements.length}`,
    );
  }
  for (let member = 0; member < ensemble.members; member++) {
    const state = memberOf(ensemble, member);
    const wrong = memberOf(predictions, member).findIndex((predicted, observation) => {
      const value = state[elements[observation]];
      return !(Math.abs(predicted - value) <= 1e-9 * Math.max(1, Math.abs(value)));
    });
    if (wrong >= 0) refuse(`${OWNER}: observation ${wrong} does not measure element ${elements[wrong]} directly`);
  }
}

/** Overwrites the climatology where there are observations. Several of one element are weighted by their precision. */
function insertObservations(
  input: MethodInput,
  elements: readonly number[],
  mean: Float64Array,
  variance: Float64Array,
) {
  const seen = new Set<number>();
  for (const [observation, value] of input.values.entries()) {
    const element = elements[observation];
    const errorVariance = input.errorVariances[observation];
    const gain = seen.has(element) ? variance[element] / (variance[element] + errorVariance) : 1;
    mean[element] = (1 - gain) * mean[element] + gain * value;
    variance[element] = gain * errorVariance;
    seen.add(element);
  }
}

/**
 * The baseline that ignores the forecast: the observation where there is one, and the climatological mean elsewhere.
 * Members scatter round that by the observation's error or the climate's variance, with centred noise.
 */
export function poorMans(options: PoorMansOptions = {}): Filter {
  const settings = parseOptions(OWNER, poorMansSchema, options);
  async function start(setup: FilterSetup): Promise<MethodInstance> {
    const reason = 'it needs observations of single elements: use a direct network, or give "observedElements"';
    const elements = Array.from(settings.observedElements ?? setup.observedElements ?? refuse(`${OWNER}: ${reason}`));
    const outside = elements.find((element) => element >= setup.size);
    if (outside !== undefined) refuse(`${OWNER}.observedElements: ${outside} is outside a state of ${setup.size}`);
    const { mean: climateMean, variance: climateVariance } = await climateMoments(OWNER, settings, setup);
    const analyze: Analyze = async (input, context) => {
      checkDirect(input, elements);
      const { ensemble } = input;
      const [mean, variance] = [climateMean.slice(), climateVariance.slice()];
      insertObservations(input, elements, mean, variance);
      const noise = drawNormals(emptyEnsemble(ensemble.members, ensemble.size), "scatter", context);
      await context.backend.ensembles.scalePerturbations(noise, variance.map(Math.sqrt));
      await recentre(ensemble, mean, noise, context);
    };
    return { analyze };
  }
  return defineMethod({ name: "poor-mans", needs: { state: true }, start });
}
configurable(poorMans, "base filter", "poor-mans", poorMansSchema);
