import { type DiagnosticSetup, mapValues } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { type Savable, savable } from "../core/saving/savable.js";
import { areasOf } from "../grids/area-weights.js";

/** Some elements of the state. */
export interface StatePart {
  readonly elements: Int32Array;
  /** One for each of them, adding up to 1: in proportion to the norm's, or to area where the norm leaves the part out. */
  readonly weights: Float64Array;
}

/** One value for each part of the state that a run can tell apart. */
export interface ByPart<Value> {
  readonly all?: Value;
  /** With a network that observes state elements. `unobserved` is absent if it observes them all. */
  readonly observed?: Value;
  readonly unobserved?: Value;
  /** With a model that names its variables. */
  readonly byVariable?: Readonly<Record<string, Value>>;
}

const range = (first: number, count: number): Int32Array => Int32Array.from({ length: count }, (_, at) => first + at);

/** The weights may have any sum. With none, or only zeros, they are equal. */
export function weightedPart(
  elements: Int32Array,
  weights: Float64Array = new Float64Array(elements.length),
): StatePart {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return { elements, weights: weights.map((weight) => (total > 0 ? weight / total : 1 / elements.length)) };
}

export function stateParts(setup: Partial<DiagnosticSetup> & Pick<DiagnosticSetup, "model">): ByPart<StatePart> {
  const { model, observedElements } = setup;
  const [norm, areas] = [normOf(model).weights, areasOf(model)];
  function partOf(elements: Int32Array): StatePart | undefined {
    if (elements.length === 0) return undefined;
    const source = elements.some((element) => norm[element] > 0) ? norm : areas;
    return weightedPart(elements, source && Float64Array.from(elements, (element) => source[element]));
  }
  const all = range(0, model.size);
  const observed = new Set(observedElements);
  const where = (isObserved: boolean) => all.filter((element) => observed.has(element) === isObserved);
  const variables = model.variables?.flatMap(({ name, offset, size }) => {
    const part = partOf(range(offset, size));
    return part ? [[name, part] as const] : [];
  });
  return {
    all: partOf(all),
    observed: observedElements && partOf(where(true)),
    unobserved: observedElements && partOf(where(false)),
    byVariable: variables && Object.fromEntries(variables),
  };
}

export function mapParts<From, To>(parts: ByPart<From>, map: (part: From) => To): ByPart<To> {
  const { all, observed, unobserved, byVariable } = parts;
  return {
    ...(all && { all: map(all) }),
    ...(observed && { observed: map(observed) }),
    ...(unobserved && { unobserved: map(unobserved) }),
    ...(byVariable && { byVariable: mapValues(byVariable, map) }),
  };
}

/** The parts that exist, each with a label of its own. */
export function listParts<Value>({ byVariable = {}, ...rest }: ByPart<Value>): [label: string, value: Value][] {
  const variables = Object.entries(byVariable).map(([name, value]): [string, Value] => [`variable ${name}`, value]);
  return [...Object.entries(rest).filter(([, value]) => value !== undefined), ...variables];
}

export function savableParts(parts: ByPart<Savable>): Savable {
  return savable(Object.fromEntries(listParts(parts)));
}

/** The weighted mean over a part of a field that has one value for each element of the state. */
export function meanOver({ elements, weights }: StatePart, field: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < elements.length; index++) sum += weights[index] * field[elements[index]];
  return sum;
}

export function meanSquareOver({ elements, weights }: StatePart, field: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < elements.length; index++) sum += weights[index] * field[elements[index]] ** 2;
  return sum;
}
