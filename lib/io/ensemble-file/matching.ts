import type { GriddedField } from "../../core/state/fields.js";
import { sameCoordinates, sameGrid } from "./horizontal.js";
import type { Layout, StoredField } from "./layout.js";
import { quoted, type Selection } from "./selection.js";

function differenceBetween(expected: GriddedField, found: GriddedField): string | undefined {
  if (expected.units !== found.units) return `units ("${found.units ?? ""}" against "${expected.units ?? ""}")`;
  if (!sameGrid(expected.grid, found.grid)) return "latitudes or longitudes";
  const [first, second] = [expected.vertical, found.vertical];
  if (first === undefined || second === undefined) return first === second ? undefined : "levels";
  return first.units === second.units && sameCoordinates(first.values, second.values) ? undefined : "levels";
}

/** How `found` stores each of the expected fields, which it must hold on the same grids in the same units. */
export function matchFields(
  expected: { readonly fields: readonly GriddedField[]; readonly source: string },
  found: Layout,
  selection: Selection,
): StoredField[] {
  const [wanted, names] = [expected, found].map(({ fields }) => fields.map(({ name }) => name));
  if (wanted.length !== names.length || wanted.some((name) => !names.includes(name))) {
    const cause = `the variables to analyse are ${quoted(names)}, but in ${expected.source} they are ${quoted(wanted)}`;
    throw selection.error(`${cause}. Name those that they share with --variables.`);
  }
  return expected.fields.map((field) => {
    const index = names.indexOf(field.name);
    const difference = differenceBetween(field, found.fields[index]);
    if (difference === undefined) return found.stored[index];
    throw selection.error(`"${field.name}" differs from ${expected.source} in its ${difference}`);
  });
}
