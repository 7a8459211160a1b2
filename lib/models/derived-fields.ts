import { z } from "zod";
import { createBackend } from "../backend/create.js";
import type { DerivedFields, Model } from "../core/components/model.js";
import { createContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { Backend } from "../core/kernels/backend.js";
import { float64ArraySchema, objectWith, parseOptions } from "../core/options.js";
import { layoutOf, layoutSchema, layoutSize } from "../core/state/layout.js";
import { callComponent } from "../core/user-code.js";

const variableSchema = z.object({
  name: z.string().min(1),
  units: z.string(),
  offset: z.int().min(0),
  size: z.int().min(1),
});

const derivedSchema = z.object({
  layout: layoutSchema,
  variables: z.array(variableSchema),
  weights: float64ArraySchema.optional(),
  compute: z.custom((value) => typeof value === "function", { error: "expected a function" }),
});

/** The model's derived fields, checked, with the number of values that one state gives. */
export function derivedOf(model: Model): { fields: DerivedFields; size: number } {
  const fields = model.derived ?? refuse(`${model.name} has no "derived" fields`);
  const unfit = (fault: string) => refuse(`the "derived" fields of ${model.name}: ${fault}`);
  const { layout, variables, weights } = parseOptions("derived", derivedSchema, fields);
  const size = layoutSize(layout);
  layoutOf({ name: model.name, size, layout });
  if (weights && (weights.length !== size || !weights.every((weight) => weight >= 0 && weight < Infinity)))
    unfit(`expected ${size} finite weights, none negative`);
  const names = new Set(model.variables?.map(({ name }) => name));
  for (const variable of variables) {
    if (variable.offset + variable.size > size) unfit(`${variable.name} ends beyond the layout's ${size} values`);
    if (names.has(variable.name)) unfit(`the name "${variable.name}" is already taken`);
    names.add(variable.name);
  }
  return { fields, size };
}

/** The derived fields of each member, in the order of `model.derived.layout`. */
export async function deriveFields(
  model: Model,
  states: Ensemble,
  options: { backend?: Backend; signal?: AbortSignal } = {},
): Promise<Ensemble> {
  const schema = z.strictObject({
    model: objectWith<Model>("a model", "name", "size", "forecast"),
    states: objectWith<Ensemble>("an ensemble", "members", "size", "values"),
    options: z.strictObject({
      backend: objectWith<Backend>("a backend", "info").optional(),
      signal: z.instanceof(AbortSignal).optional(),
    }),
  });
  const { backend = createBackend(), signal } = parseOptions("deriveFields", schema, {
    model,
    states,
    options,
  }).options;
  if (states.size !== model.size)
    refuseLength(
      `deriveFields: the states have ${states.size} elements, but those of ${model.name} have ${model.size}`,
    );
  const { fields, size } = derivedOf(model);
  const target = sharedEnsemble(states.members, size);
  const context = createContext(backend, 1, 0, signal);
  await callComponent(model.name, context, () => fields.compute(states, target, context));
  return target;
}
