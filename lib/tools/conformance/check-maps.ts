/** Observation operators and the roots of covariances: functions of each member that remember nothing. */

import { z } from "zod";
import { dotOf } from "../../core/arithmetic.js";
import { type Covariance, type CovarianceRoot, covarianceSchema } from "../../core/components/covariance.js";
import type { Model } from "../../core/components/model.js";
import type { ModelObserver, ObservationOperator } from "../../core/components/observations.js";
import { stopModels } from "../../core/components/start-model.js";
import { type Context, createContext } from "../../core/context.js";
import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { matrix } from "../../core/matrix.js";
import { parseOptions } from "../../core/options.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { treatmentSetupOf } from "../../cycling/assimilation-run.js";
import { type Experiment, modelSchema, observationsSchema, resolveExperiment } from "../../cycling/experiment.js";
import { sourceOf } from "../../cycling/sources/source-of.js";
import { lorenz96 } from "../../models/lorenz/lorenz-96.js";
import { type TrialExperiment, trialExperiment } from "./check-cycled.js";
import {
  batchContext,
  linearizationFault,
  membersFrom,
  statesOf,
  type TrialStates,
  trialShape,
} from "./check-model.js";
import { type Checks, type Conformance, conformance, unlessSame } from "./findings.js";

/** An operator, and different members to give it. */
type Subject = readonly [ObservationOperator, Ensemble];

/** `make` starts the component afresh, and gives each of its operators. */
function operatorChecks(make: () => Promise<Subject[]>, context: Context): Checks {
  let subjects: Subject[] = [];
  const expected: Ensemble[] = [];
  const each = (check: (subject: Subject, result: Ensemble) => Promise<string | undefined>) => async () => {
    let fault: string | undefined;
    for (const [at, subject] of subjects.entries()) fault ??= await check(subject, expected[at]);
    return fault;
  };
  const results = async ([operator, inputs]: Subject, first = 0) =>
    membersFrom(0, await operator(membersFrom(first, inputs), batchContext(first, context)));
  return {
    async runs() {
      subjects = await make();
      for (const subject of subjects) expected.push(await results(subject));
      return each(async ([, inputs], { members, size, values }) => {
        if (members !== inputs.members || values.length !== members * size) return "its result has the wrong shape";
        return values.every(Number.isFinite) ? undefined : "its result is not finite, or was not filled";
      })();
    },
    async determinism() {
      const again: Ensemble[] = [];
      for (const subject of [...subjects, ...(await make())]) again.push(await results(subject));
      return unlessSame(again, [...expected, ...expected], "called or started again, it gave another result");
    },
    "inputs unchanged": each(async ([operator, inputs]) => {
      const shown = membersFrom(0, inputs);
      await operator(shown, context);
      return unlessSame(shown.values, inputs.values, "it changed the ensemble that it was given");
    }),
    "independent members": each(async (subject, result) => {
      // To rounding, since BLAS may round a batch of another size differently.
      const difference = relativeDifference((await results(subject, 1)).values, membersFrom(1, result).values);
      return difference <= 1e-12 ? undefined : "without member 0, the others had another result";
    }),
    async linearization() {
      const [[operator, inputs]] = subjects;
      if (!operator.linearize) return { skipped: 'it has no "linearize"' };
      const { backend, signal } = context;
      return linearizationFault({ operator, state: memberOf(inputs, 0), backend, signal });
    },
  };
}

const schema = z.strictObject({ model: modelSchema.default(() => lorenz96()), ...trialShape });

/** For an operator, a network, or recorded observations' first cycle. Give the `model` that they see. Default: Lorenz-96. */
export async function checkObservations(
  observations: Experiment["observations"] | ObservationOperator,
  options: TrialStates & { model?: Model } = {},
): Promise<Conformance> {
  const { model, states: given, backend, seed, signal } = parseOptions("checkObservations", schema, options);
  if (typeof observations !== "function") parseOptions("checkObservations", observationsSchema, observations);
  const context = createContext(backend, seed, 1, signal);
  const states = await statesOf(model, given, context);
  const observe = (): Pick<ModelObserver, "operator"> & Partial<ModelObserver> => {
    if (typeof observations === "function") return { operator: observations };
    if ("observe" in observations) return observations.observe(model);
    const source = sourceOf(resolveExperiment(trialExperiment({ model, observations, backend, cycles: 1 })));
    return { operator: source.windowOf(1).operator };
  };
  return conformance(observations.name || "the observation operator", {
    ...operatorChecks(async () => [[observe().operator, states]], context),
    async "new result"() {
      const [{ operator }, shown] = [observe(), membersFrom(0, states)];
      const result = await operator(shown, context);
      const before = result.values.slice();
      shown.values.copyWithin(0, shown.size);
      await operator(shown, context);
      return unlessSame(result.values, before, "its result changed with the states, or with its next call");
    },
    async description() {
      const { operator, errorSds, assumedErrorSds = [], types, locations } = observe();
      if (!errorSds) return { skipped: "it is not a network" };
      const { size } = await operator(membersFrom(0, states), context);
      const counts = [errorSds.length, assumedErrorSds.length || size, types?.length, locations?.count];
      if (counts.some((count = size) => count !== size)) return `expected ${size} errors, types and locations`;
      const wrong = [...errorSds, ...assumedErrorSds].find((sd) => !(sd > 0 && Number.isFinite(sd)));
      return wrong === undefined ? undefined : `an error's standard deviation is ${wrong}`;
    },
    async "observed elements"() {
      const { operator, observedElements: elements } = observe();
      if (!elements) return { skipped: 'it has no "observedElements"' };
      const picked = matrix(states.members, elements.length, (member, at) => memberOf(states, member)[elements[at]]);
      const { values } = await operator(membersFrom(0, states), context);
      return unlessSame(values, picked.values, 'its predictions are not the "observedElements"');
    },
  });
}

/** The covariance is started, and so trained, as in the experiment that `options` describe. */
export async function checkCovariance(covariance: Covariance, options: TrialExperiment = {}): Promise<Conformance> {
  const { name } = parseOptions("checkCovariance: the covariance", covarianceSchema, covariance);
  const experiment = resolveExperiment(trialExperiment(options));
  const { backend, seed, signal, started, model } = experiment;
  const context = createContext(backend, seed, 0, signal, started);
  const noise = (size: number): Ensemble => ({ members: 3, size, values: context.random("trial").normals(3 * size) });
  let root: CovarianceRoot;

  async function make(): Promise<Subject[]> {
    const own = await covariance.start(treatmentSetupOf(experiment, sourceOf(experiment), context));
    root = own;
    const operatorOf = (sweep: "apply" | "adjoint", size: number) => async (input: Ensemble) => {
      // What the output held must not matter.
      const output = matrix(input.members, size, () => Number.NaN);
      await own[sweep](input, output, context);
      return output;
    };
    return [
      [Object.assign(operatorOf("apply", model.size), { linearize: () => own }), noise(own.controlSize)],
      [operatorOf("adjoint", own.controlSize), noise(model.size)],
    ];
  }

  return conformance(name, {
    ...operatorChecks(make, context),
    async "standard deviations"() {
      const { standardDeviations: stated, controlSize } = root;
      if (!stated) return { skipped: 'its root has no "standardDeviations"' };
      // That of element i is the length of Uᵀ eᵢ. A large state is sampled.
      const count = Math.min(model.size, 50);
      const spacing = (model.size - 1) / Math.max(1, count - 1);
      const elements = Array.from({ length: count }, (_, at) => Math.round(at * spacing));
      const units = matrix(count, model.size, (at, element) => Number(element === elements[at]));
      const rows = matrix(count, controlSize);
      await root.adjoint(units, rows, context);
      const found = elements.map((_, at) => Math.sqrt(dotOf(memberOf(rows, at), memberOf(rows, at))));
      const at = elements.findIndex((element, at) => !(Math.abs(found[at] - stated[element]) <= 1e-6 * found[at]));
      return at < 0 ? undefined : `element ${elements[at]} has ${found[at]}, but ${stated[elements[at]]} is stated`;
    },
  }).finally(() => stopModels(started));
}
