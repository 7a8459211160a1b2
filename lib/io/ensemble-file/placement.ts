import type { GriddedField } from "../../core/state/fields.js";
import type { Slab } from "../netcdf/netcdf-file.js";
import type { MemberFile } from "./layout.js";
import type { Placement } from "./slabs.js";

/** Neighbouring members of one variable in a file, all of which are analysed or all left out. */
export interface Block {
  readonly count: Slab["count"];
  /** Where it starts in the input, and in the output, whose selected dimensions are cut to one index. */
  readonly sourceStart: Slab["start"];
  readonly targetStart: Slab["start"];
  /** Undefined if the members are left out. */
  readonly placement: Placement | undefined;
}

/** A file's share of field number `index`, and where it lies in an ensemble whose members have `stateSize` values. */
export function blocksOf(file: MemberFile, index: number, field: GriddedField, stateSize: number): Block[] {
  const { selection, numbers } = file;
  const { variable, cellStrides } = file.stored[index];
  const memberAxis = variable.dimensions.indexOf(selection.memberDimension ?? "");
  const withMembers = (list: readonly number[], value: number) =>
    memberAxis < 0 ? list : list.with(memberAxis, value);
  const valueStrides = withMembers(cellStrides, stateSize);
  const whole = selection.slabOf(variable);
  const origin = whole.start.map(() => 0);
  const starts = [...numbers.keys()].filter(
    (member) => member === 0 || (numbers[member] === undefined) !== (numbers[member - 1] === undefined),
  );
  return starts.map((start, block) => {
    const first = numbers[start];
    return {
      count: withMembers(whole.count, (starts[block + 1] ?? numbers.length) - start),
      sourceStart: withMembers(whole.start, start),
      targetStart: withMembers(origin, start),
      placement:
        first === undefined ? undefined : { cellStrides, valueStrides, origin: first * stateSize + field.offset },
    };
  });
}
