import { EnsdaError, type ErrorCode } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { isMemberCoordinate, isMemberName } from "../cf/axes.js";
import { decodeValues, isNumeric, valueCoding } from "../cf/values.js";
import { valueCount } from "../netcdf/header.js";
import type { NetcdfFile, Slab, Variable } from "../netcdf/netcdf-file.js";
import { checkLimit } from "./limits.js";

export interface EnsembleFileOptions {
  /** The dimension that counts members, where attributes and usual names do not show it. */
  readonly memberDim?: string;
  /** One index, from 0, for each dimension that is neither member, level, latitude nor longitude. */
  readonly select?: Readonly<Record<string, number>>;
  /** The variables to analyse. By default, all gridded floating-point and packed ones. */
  readonly variables?: readonly string[];
  /** Whether members are searched for wild values, undeclared fill values, zeros and copies. Default true. */
  readonly checkMembers?: boolean;
}

export function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(", ");
}

/** A file's header as the user's options cut it: which dimension counts members, and which are held at one index. */
export class Selection {
  readonly memberDimension: string | undefined;
  readonly selected: ReadonlyMap<string, number>;

  /** Coordinates can be read only while `file` is open. Its header serves for longer. */
  constructor(
    readonly file: NetcdfFile,
    options: EnsembleFileOptions,
  ) {
    this.memberDimension = options.memberDim ?? this.findMemberDimension(options);
    if (this.memberDimension !== undefined) this.checkDimension(this.memberDimension);
    this.selected = new Map(Object.entries(options.select ?? {}));
    for (const [name, index] of this.selected) this.checkSelected(name, index);
  }

  get members(): number {
    return this.memberDimension === undefined ? 1 : this.file.lengthOf(this.memberDimension);
  }

  error(cause: string, code: ErrorCode = "ENSDA_INVALID_FILE"): EnsdaError {
    return new EnsdaError(code, `${this.file.path}: ${cause}`);
  }

  /** The numeric variable that labels a dimension. */
  coordinateOf(dimension: string): Variable | undefined {
    const variable = this.file.find(dimension);
    const labels = variable?.dimensions.length === 1 && variable.dimensions[0] === dimension;
    return labels && isNumeric(variable.type) ? variable : undefined;
  }

  /** The selected part of a variable. */
  slabOf(variable: Pick<Variable, "dimensions">): Slab {
    return {
      start: variable.dimensions.map((name) => this.selected.get(name) ?? 0),
      count: variable.dimensions.map((name) => (this.selected.has(name) ? 1 : this.file.lengthOf(name))),
    };
  }

  /** Physical values of a coordinate, none of them missing. */
  readCoordinate(variable: Variable, slab = this.slabOf(variable)): Float64Array {
    checkLimit(`${this.file.path}, "${variable.name}"`, "values in a coordinate", valueCount(slab.count));
    // A coordinate's valid range is often left stale when longitudes are shifted, and is not needed to read it.
    const coding = { ...valueCoding(variable, this.file.path), minimum: -Infinity, maximum: Infinity };
    const values = decodeValues(this.file.read(variable.name, slab), coding);
    if (!values.every(Number.isFinite)) throw this.error(`coordinate "${variable.name}" has missing values`);
    return values;
  }

  private findMemberDimension({ select = {} }: EnsembleFileOptions): string | undefined {
    const labelled = this.file.header.variables
      .filter((variable) => variable.dimensions.length === 1 && isMemberCoordinate(variable))
      .map((variable) => variable.dimensions[0]);
    const named = this.file.header.dimensions.map(({ name }) => name).filter(isMemberName);
    const all = [...new Set(labelled.length > 0 ? labelled : named)];
    const found = all.length > 1 ? all.filter((name) => !Object.hasOwn(select, name)) : all;
    if (found.length > 1)
      throw this.error(`any of ${quoted(found)} could count the members. Choose with --member-dim.`);
    return found[0];
  }

  private checkDimension(name: string): void {
    const names = this.file.header.dimensions.map((dimension) => dimension.name);
    if (names.includes(name)) return;
    throw this.error(`there is no dimension "${name}". ${suggestName(name, names)}`, "ENSDA_INVALID_ARGUMENT");
  }

  private checkSelected(name: string, index: number): void {
    this.checkDimension(name);
    if (name === this.memberDimension) {
      throw this.error(`"${name}" counts the members, so --select cannot take one of it`, "ENSDA_INVALID_ARGUMENT");
    }
    const length = this.file.lengthOf(name);
    if (Number.isInteger(index) && index >= 0 && index < length) return;
    const cause = `--select ${name}=${index} is out of range: the index is a whole number from 0 to ${length - 1}`;
    throw this.error(cause, "ENSDA_INVALID_ARGUMENT");
  }
}
