import { z } from "zod";
import { refuse } from "../errors.js";
import { sizeOfFields } from "./fields.js";

export interface LayoutDimension {
  readonly name: string;
  readonly length: number;
  /** The coordinate of each index. With these, a file may hold the dimension in any order. */
  readonly values?: readonly number[];
  /** "degrees_north", "degrees_east" or a unit of pressure also lets a file give the dimension another name. */
  readonly units?: string;
  readonly standardName?: string;
}

export interface LayoutVariable {
  readonly name: string;
  /** Slowest first, without the member dimension. */
  readonly dimensions: readonly string[];
  readonly units?: string;
  readonly standardName?: string;
}

/** How a state is stored in a file. The state is these variables one after another, last dimension fastest. */
export interface StateLayout {
  readonly dimensions: readonly LayoutDimension[];
  readonly variables: readonly LayoutVariable[];
}

export const MEMBER_DIMENSION = "member";
export const SIGMA_NAME = "atmosphere_sigma_coordinate";

const described = { name: z.string().min(1), units: z.string().optional(), standardName: z.string().optional() };

export const layoutSchema = z.strictObject({
  dimensions: z.array(z.strictObject({ ...described, length: z.int().min(1), values: z.array(z.number()).optional() })),
  variables: z.array(z.strictObject({ ...described, dimensions: z.array(z.string()) })).min(1),
});

function dimensionsOf(layout: StateLayout, variable: LayoutVariable): LayoutDimension[] {
  return variable.dimensions.map(
    (name) =>
      layout.dimensions.find((each) => each.name === name) ??
      refuse(`layout: ${variable.name} has the unknown dimension "${name}"`),
  );
}

/** A variable with its dimensions, and its run in the state. */
export interface PlacedVariable extends Omit<LayoutVariable, "dimensions"> {
  readonly dimensions: readonly LayoutDimension[];
  readonly offset: number;
  readonly size: number;
}

export function placedVariables(layout: StateLayout): PlacedVariable[] {
  let end = 0;
  return layout.variables.map((variable) => {
    const dimensions = dimensionsOf(layout, variable);
    const size = dimensions.reduce((product, { length }) => product * length, 1);
    end += size;
    return { ...variable, dimensions, offset: end - size, size };
  });
}

export const layoutSize = (layout: StateLayout): number => sizeOfFields(placedVariables(layout));

/** The model's own layout, checked; without one, a single variable `state` along `element`. */
export function layoutOf({ name, size, layout }: { name: string; size: number; layout?: StateLayout }): StateLayout {
  if (layout === undefined) {
    return { dimensions: [{ name: "element", length: size }], variables: [{ name: "state", dimensions: ["element"] }] };
  }
  const names = [MEMBER_DIMENSION, ...[...layout.dimensions, ...layout.variables].map((each) => each.name)];
  const repeated = names.find((each, index) => names.indexOf(each) !== index);
  if (repeated !== undefined) refuse(`layout: the name "${repeated}" is already taken`);
  const uneven = layout.dimensions.find(
    ({ length, values }) => values && (values.length !== length || new Set(values).size !== length),
  );
  if (uneven !== undefined) refuse(`layout: ${uneven.name} needs ${uneven.length} different values`);
  if (layoutSize(layout) !== size)
    refuse(`layout: it holds ${layoutSize(layout)} values, but a state of ${name} has ${size}`);
  return layout;
}
