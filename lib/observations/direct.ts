import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import { type Model, variablesOf } from "../core/components/model.js";
import type { ModelObserver, ObservationNetwork } from "../core/components/observations.js";
import { refuse } from "../core/errors.js";
import { type Locations, pointOf, type StateLocations } from "../core/locations.js";
import { suggestName } from "../core/nearest-name.js";
import { parseOptions } from "../core/options.js";
import { locationsOfModel } from "../grids/model-fields.js";
import { selectionOf, sparseOperator } from "./sparse-operator.js";

export interface DirectOptions {
  /** Observes every n-th element of each variable. Default 1. */
  every?: number;
  /** The first element observed in each variable, from 0. Default 0. */
  first?: number;
  /** The names of the variables to observe. Default: all. */
  variables?: readonly string[];
  /** Indices into the whole state, from 0, in place of `every`, `first` and `variables`. */
  elements?: readonly number[];
  /** The standard deviation of the error. Default 1. */
  errorSd?: number;
  /** What the filter is told that it is. Default: `errorSd`. */
  assumedErrorSd?: number;
  /** Default 6. */
  everyHours?: number;
}

export const directSchema = z
  .strictObject({
    every: z.int().min(1).optional(),
    first: z.int().min(0).optional(),
    variables: z.array(z.string()).min(1).optional(),
    elements: z.array(z.int().min(0)).min(1).optional(),
    errorSd: z.number().positive().default(1),
    assumedErrorSd: z.number().positive().optional(),
    everyHours: z.number().positive().default(6),
  })
  .refine(({ elements, every, first, variables }) => !elements || (every ?? first ?? variables) === undefined, {
    error: "expected either elements, or every, first and variables",
  });

type Settings = z.output<typeof directSchema>;

function chosenElements({ elements, variables, every = 1, first = 0 }: Settings, model: Model): Int32Array {
  if (elements) {
    const stray = elements.find((element) => element >= model.size);
    if (stray !== undefined)
      refuse(`direct.elements: ${model.name} has elements 0 to ${model.size - 1}, and no ${stray}`);
    return Int32Array.from(elements);
  }
  const names = variablesOf(model).map(({ name }) => name);
  const unknown = variables?.find((name) => !names.includes(name));
  if (unknown !== undefined)
    refuse(`direct.variables: ${model.name} has no "${unknown}". ${suggestName(unknown, names)}`);
  const chosen: number[] = [];
  for (const { name, offset, size } of variablesOf(model)) {
    if (variables && !variables.includes(name)) continue;
    if (first >= size) refuse(`direct.first: ${name} of ${model.name} has elements 0 to ${size - 1}, and no ${first}`);
    for (let index = first; index < size; index += every) chosen.push(offset + index);
  }
  return Int32Array.from(chosen);
}

function locationsOf(elements: Int32Array, state: StateLocations): Locations {
  const { geometry, count, vertical } = state;
  const points = elements.map((element) => pointOf(state, element));
  const axes = state.coordinates.length / count;
  const coordinates = new Float64Array(axes * points.length).map(
    (_, index) => state.coordinates[axes * points[Math.floor(index / axes)] + (index % axes)],
  );
  return {
    geometry,
    count: points.length,
    coordinates,
    ...(vertical && { vertical: Float64Array.from(points, (point) => vertical[point]) }),
  };
}

function observer(settings: Settings, model: Model): ModelObserver {
  const elements = chosenElements(settings, model);
  const count = elements.length;
  const [variables, locations] = [variablesOf(model), locationsOfModel(model)];
  const typeOf = (element: number): string =>
    variables.find(({ offset, size }) => element >= offset && element < offset + size)?.name ?? "state";
  return {
    operator: sparseOperator(selectionOf(elements), model.size),
    errorSds: new Float64Array(count).fill(settings.errorSd),
    assumedErrorSds: new Float64Array(count).fill(settings.assumedErrorSd ?? settings.errorSd),
    locations: locations && locationsOf(elements, locations),
    types: Array.from(elements, typeOf),
    observedElements: elements.slice(),
  };
}

/** Observes elements of any model's state as they are. An observation's type is the name of its variable. */
export function direct(options: DirectOptions = {}): ObservationNetwork {
  const settings = parseOptions("direct", directSchema, options);
  return { name: "direct", everyHours: settings.everyHours, observe: (model) => observer(settings, model) };
}
configurable(direct, "network", "direct", directSchema);
