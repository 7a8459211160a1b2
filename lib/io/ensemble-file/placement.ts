import type { GriddedField } from "../../core/state/fields.js";
import type { MemberFile } from "./layout.js";
import { shifted, slabsOf } from "./slabs.js";

/**
 * Covers a file's share of field number `index` with slabs, whose members are either all analysed or all left out.
 * `source` is the slab in the input, and `target` in the output, whose selected dimensions are cut to one index.
 * `placement` leads into an ensemble whose members have `stateSize` values, and is undefined for members left out.
 */
export async function* fieldSlabs(
  file: MemberFile,
  index: number,
  field: GriddedField,
  stateSize: number,
  signal?: AbortSignal,
) {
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
  for (const [block, start] of starts.entries()) {
    const first = numbers[start];
    const placement =
      first === undefined ? undefined : { cellStrides, valueStrides, origin: first * stateSize + field.offset };
    const count = withMembers(whole.count, (starts[block + 1] ?? numbers.length) - start);
    const [from, to] = [withMembers(whole.start, start), withMembers(origin, start)];
    for await (const slab of slabsOf(count, variable.chunks, signal)) {
      yield { slab, source: shifted(slab, from), target: shifted(slab, to), placement };
    }
  }
}
