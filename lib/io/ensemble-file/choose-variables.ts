import { suggestName } from "../../core/nearest-name.js";
import { namesAttribute, textAttribute } from "../cf/attributes.js";
import { isGeographic } from "../cf/axes.js";
import { isFloating, isNumeric, isPacked } from "../cf/values.js";
import type { Variable } from "../netcdf/netcdf-file.js";
import { findHorizontal } from "./horizontal.js";
import { quoted, type Selection } from "./selection.js";

/** Marks the mean, spread and increment fields that we write, so that a later analysis does not take them as state. */
export const STATISTIC_ATTRIBUTE = "ensda_statistic";

const REFERRING_ATTRIBUTES = ["coordinates", "bounds", "climatology", "grid_mapping", "cell_measures"];
const FLAG_ATTRIBUTES = ["flag_values", "flag_masks", "flag_meanings"];
const NO_GRID =
  "is not on a grid of true latitudes and longitudes (rotated and projected grids need them as two-dimensional variables)";

/** Whether an earlier analysis wrote `variable` as a statistic of one of `analysed`, which is about to change. */
export function isStale(variable: Variable, analysed: readonly Pick<Variable, "name">[]): boolean {
  const statistic = textAttribute(variable, STATISTIC_ATTRIBUTE);
  if (statistic === undefined || analysed.some(({ name }) => name === variable.name)) return false;
  return analysed.some(({ name }) => `${name}_${statistic}` === variable.name.replace(/_\d+$/, ""));
}

/** The variables that are data, rather than descriptions of where and when the data are. */
function dataVariables(selection: Selection): Variable[] {
  const { variables } = selection.file.header;
  const referred = new Set(
    variables.flatMap((one) => REFERRING_ATTRIBUTES.flatMap((name) => namesAttribute(one, name))),
  );
  const isCoordinate = (variable: Variable): boolean =>
    variable.dimensions.includes(variable.name) ||
    isGeographic(variable, "latitude") ||
    isGeographic(variable, "longitude");
  return variables.filter((variable) => !referred.has(variable.name) && !isCoordinate(variable));
}

/** Why a variable cannot be analysed, even on request. */
function obstacleTo(selection: Selection, variable: Variable): string | undefined {
  const { memberDimension } = selection;
  if (!isNumeric(variable.type)) return "holds text";
  if (memberDimension !== undefined && !variable.dimensions.includes(memberDimension)) {
    return `has no "${memberDimension}" dimension`;
  }
  if (new Set(variable.dimensions).size < variable.dimensions.length) return "has the same dimension twice";
  return findHorizontal(selection, variable) === undefined ? NO_GRID : undefined;
}

/** Why a variable is analysed only on request. */
function doubtAbout(variable: Variable): string | undefined {
  if (variable.attributes.has(STATISTIC_ATTRIBUTE)) return "is a statistic of an earlier analysis";
  if (FLAG_ATTRIBUTES.some((name) => variable.attributes.has(name))) return "holds flags";
  if (isNumeric(variable.type) && !isFloating(variable.type) && !isPacked(variable)) return "holds integers";
  return undefined;
}

/** The variables to analyse, in the file's order. Those left out without being asked add to `notes`. */
export function chooseVariables(
  selection: Selection,
  names: readonly string[] | undefined,
  notes: string[],
): Variable[] {
  const data = dataVariables(selection);
  if (names !== undefined) return namedVariables(selection, data, names);
  const leftOut = new Map<string, string[]>();
  const reasonFor = (variable: Variable) => doubtAbout(variable) ?? obstacleTo(selection, variable);
  const chosen = data.filter((variable) => reasonFor(variable) === undefined);
  for (const variable of data.filter((one) => !isStale(one, chosen))) {
    const reason = reasonFor(variable);
    if (reason !== undefined) leftOut.set(reason, [...(leftOut.get(reason) ?? []), variable.name]);
  }
  const reasons = [...leftOut].map(([reason, all]) => `${all.length > 1 ? "each of " : ""}${quoted(all)} ${reason}`);
  if (chosen.length === 0) throw selection.error(["there is no variable to analyse", ...reasons].join("; "));
  notes.push(...reasons.map((reason) => `copied unchanged: ${reason}`));
  return chosen;
}

function namedVariables(selection: Selection, data: readonly Variable[], names: readonly string[]): Variable[] {
  const refuse = (cause: string): Error => selection.error(cause, "ENSDA_INVALID_ARGUMENT");
  if (names.length === 0) throw refuse("the list of variables to analyse is empty");
  const known = data.map(({ name }) => name);
  for (const name of names) {
    const variable = selection.file.find(name);
    if (variable === undefined) throw refuse(`there is no variable "${name}". ${suggestName(name, known)}`);
    const obstacle = data.includes(variable) ? obstacleTo(selection, variable) : "describes the grid";
    if (obstacle !== undefined) throw refuse(`"${name}" cannot be analysed: it ${obstacle}`);
  }
  return data.filter(({ name }) => names.includes(name));
}
