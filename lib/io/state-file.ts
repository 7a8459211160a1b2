/** Ensembles of a model's states as CF NetCDF, stored as the model's layout describes. */

import { type Ensemble, memberOf } from "../core/ensemble.js";
import { MEMBER_DIMENSION, type PlacedVariable, placedVariables, type StateLayout } from "../core/state/layout.js";
import { textAttribute } from "./cf/attributes.js";
import { decodeValues, isNumeric, valueCoding } from "./cf/values.js";
import { coordinatesOf, filled, writeFilled } from "./filled-file.js";
import type { Attributes, NetcdfFile, NetcdfFormat, Slab, Variable } from "./netcdf/netcdf-file.js";
import { findDimension, findMemberDimension, modelIndices } from "./state-axes.js";

export interface StateFileOptions {
  /** By default it is found by its CF attributes or a usual name. A file without one holds one member. */
  readonly memberDim?: string;
  /** The file is a model's answer to one of ours: it may leave out coordinates, and hold NaN if the model blew up. */
  readonly isAnswer?: boolean;
}

/** How a file stores one of the layout's variables. */
interface StoredVariable {
  readonly variable: Variable;
  readonly memberDimension?: string;
  /** The state element of each of one member's values, in the file's order. */
  readonly elements: Uint32Array;
}

/** Reduces the usual spellings of a unit to one, so that "m s**-1" is "m/s". */
function plainUnits(units: string): string {
  return units
    .toLowerCase()
    .replace(/met(er|re)s?/g, "m")
    .replace(/sec(ond)?s?/g, "s")
    .replace(/^(deg(rees?)?[ _]?)?k(elvins?)?$/, "k")
    .replace(/\s*(\/|\bper\b)\s*([a-z]+)/g, "$2-1")
    .replace(/[\s*^.{}]/g, "");
}

export function findVariable(file: NetcdfFile, name: string): Variable {
  const found = file.find(name);
  const names = file.header.variables.map((each) => each.name).join(", ") || "none";
  if (found === undefined) file.refuse(`the model needs a variable "${name}"; the file has ${names}`);
  return isNumeric(found.type) ? found : file.refuse(`${name} does not hold numbers`);
}

/** Adds one dimension, which varies fastest, to a list of state elements. */
function extended(elements: Uint32Array, steps: Int32Array, stride: number): Uint32Array {
  const longer = new Uint32Array(elements.length * steps.length);
  let next = 0;
  for (const element of elements) for (const step of steps) longer[next++] = element + step * stride;
  return longer;
}

function locate(file: NetcdfFile, wanted: PlacedVariable, options: StateFileOptions): StoredVariable {
  const variable = findVariable(file, wanted.name);
  const units = textAttribute(variable, "units");
  if (units && wanted.units && plainUnits(units) !== plainUnits(wanted.units)) {
    file.refuse(`${wanted.name} is in ${units}, but the model needs ${wanted.units}`);
  }
  const own = wanted.dimensions;
  const names = own.map((dimension) => findDimension(file, variable, dimension));
  if (new Set(names).size < names.length)
    file.refuse(`${wanted.name} needs the dimensions ${own.map(({ name }) => name).join(", ")}`);
  const others = variable.dimensions.filter((name) => !names.includes(name));
  const memberDimension = options.memberDim ?? findMemberDimension(file, others);
  if (memberDimension !== undefined && !others.includes(memberDimension)) {
    file.refuse(`${wanted.name}(${variable.dimensions.join(", ")}) has no member dimension "${memberDimension}"`);
  }
  const extra = others.find((name) => name !== memberDimension && file.lengthOf(name) !== 1);
  if (extra !== undefined) {
    const hint = memberDimension === undefined ? "; if it counts members, name it with --member-dim" : "";
    file.refuse(
      `${wanted.name} has a dimension ${extra} of length ${file.lengthOf(extra)}, which the model lacks${hint}`,
    );
  }
  let elements: Uint32Array = Uint32Array.of(wanted.offset);
  for (const name of variable.dimensions.filter((each) => names.includes(each))) {
    const axis = names.indexOf(name);
    const stride = own.slice(axis + 1).reduce((size, { length }) => size * length, 1);
    elements = extended(elements, modelIndices(file, name, own[axis], options.isAnswer === true), stride);
  }
  return { variable, memberDimension, elements };
}

/** Where an open file holds a model's states. */
export class StateFile {
  readonly members: number;
  readonly memberDimension?: string;
  /** The file's variables that make up the state. */
  readonly variables: readonly Variable[];
  readonly #stored: readonly StoredVariable[];

  constructor(
    readonly file: NetcdfFile,
    layout: StateLayout,
    private readonly options: StateFileOptions = {},
  ) {
    this.#stored = placedVariables(layout).map((variable) => locate(file, variable, options));
    this.variables = this.#stored.map(({ variable }) => variable);
    const [{ memberDimension, variable }] = this.#stored;
    const odd = this.#stored.find((each) => each.memberDimension !== memberDimension);
    if (odd) file.refuse(`${variable.name} and ${odd.variable.name} do not share a member dimension`);
    this.memberDimension = memberDimension;
    this.members = memberDimension === undefined ? 1 : file.lengthOf(memberDimension);
    if (this.members === 0) file.refuse("it has no members");
  }

  /** The variables that can describe the states, as their time does: those that vary along no other dimension. */
  companions(): Variable[] {
    const isShared = (name: string) => this.variables[0].dimensions.includes(name) || this.file.lengthOf(name) === 1;
    return this.file.header.variables.filter(({ dimensions }) => dimensions.every(isShared));
  }

  /** Reads one member, unpacked and in the model's order. */
  readMember(member: number, state: Float64Array): void {
    for (const stored of this.#stored) {
      const { variable, elements } = stored;
      const values = this.file.read(variable.name, this.#slab(stored, member));
      const blewUp = this.options.isAnswer && !values.every(Number.isFinite);
      decodeValues(values, valueCoding(variable, this.file.path));
      if (!blewUp && !values.every(Number.isFinite)) {
        const count = values.filter((value) => !Number.isFinite(value)).length;
        const where = this.members > 1 ? ` in member ${member}` : "";
        this.file.refuse(`${variable.name} is missing or not finite at ${count} of ${values.length} points${where}`);
      }
      for (let index = 0; index < values.length; index++) state[elements[index]] = values[index];
    }
  }

  /** Writes one member to a file with the same variables and dimensions as this one. */
  writeMember(target: NetcdfFile, member: number, state: Float64Array): void {
    for (const stored of this.#stored) {
      const values = new Float64Array(stored.elements.length);
      for (let index = 0; index < values.length; index++) values[index] = state[stored.elements[index]];
      target.write(stored.variable.name, values, this.#slab(stored, member));
    }
  }

  #slab({ variable: { dimensions }, memberDimension }: StoredVariable, member: number): Slab {
    return {
      start: dimensions.map((name) => (name === memberDimension ? member : 0)),
      count: dimensions.map((name) => (name === memberDimension ? 1 : this.file.lengthOf(name))),
    };
  }
}

/** A coordinate that is the same for the whole file, such as its time. */
export interface Scalar {
  readonly name: string;
  readonly attributes: Attributes;
  readonly value: number;
}

/** Writes a new file in the layout's own names and order, with the member dimension first. */
export function writeStateFile(
  path: string,
  layout: StateLayout,
  ensemble: Ensemble,
  format: NetcdfFormat = "netcdf4",
  { scalars = [], history }: { scalars?: readonly Scalar[]; history?: string } = {},
): void {
  const numbers = Array.from({ length: ensemble.members }, (_, member) => member);
  const members = { name: MEMBER_DIMENSION, length: numbers.length, values: numbers, standardName: "realization" };
  const coordinates = scalars.map(({ name }) => name).join(" ");
  const fields = placedVariables(layout).map(({ name, dimensions, units, standardName, offset, size }) => {
    const rows = numbers.map((member) => memberOf(ensemble, member).subarray(offset, offset + size));
    return filled(name, [members, ...dimensions], rows, { units, standard_name: standardName, coordinates });
  });
  const dimensions = [members, ...layout.dimensions];
  const constants = scalars.map(({ value, ...rest }) => ({ ...rest, dimensions: [], rows: [Float64Array.of(value)] }));
  writeFilled(path, format, dimensions, [...coordinatesOf(dimensions), ...constants, ...fields], { history });
}
