import type { GriddedField, VerticalAxis } from "../../core/state/fields.js";
import { SIGMA_NAME } from "../../core/state/layout.js";
import { namesAttribute, textAttribute } from "../cf/attributes.js";
import { isVertical, pascalsPerUnitOf } from "../cf/axes.js";
import type { Variable } from "../netcdf/netcdf-file.js";
import { checkLimit } from "./limits.js";
import type { Selection } from "./selection.js";

/** The variable that labels a dimension: its own, or a pressure that `variable` names as a coordinate. */
function labelsOf(selection: Selection, variable: Variable, dimensions: readonly string[]): Variable | undefined {
  const pressure = namesAttribute(variable, "coordinates")
    .map((name) => selection.file.find(name))
    .find((other) => other?.dimensions.join() === dimensions.join() && pascalsPerUnitOf(textAttribute(other, "units")));
  return selection.coordinateOf(dimensions[0]) ?? pressure;
}

/** Which of `candidates` is vertical. Of several, the one that still has levels to choose from. */
export function findVerticalDimension(
  selection: Selection,
  variable: Variable,
  candidates: readonly string[],
): string | undefined {
  const vertical = candidates.filter((name) => isVertical(name, labelsOf(selection, variable, [name])));
  return vertical.find((name) => selection.file.lengthOf(name) > 1 && !selection.selected.has(name)) ?? vertical[0];
}

/** The levels of a variable. With no vertical dimension, a scalar pressure coordinate counts as one level. */
export function readVertical(
  selection: Selection,
  variable: Variable,
  dimension: string | undefined,
): VerticalAxis | undefined {
  const labels = labelsOf(selection, variable, dimension === undefined ? [] : [dimension]);
  if (labels === undefined) return dimension === undefined ? undefined : numberedLevels(selection, dimension);
  const { name } = labels;
  const values = selection.readCoordinate(labels);
  const direction = Math.sign(values[1] - values[0]);
  if (values.some((value, level) => level > 0 && (value - values[level - 1]) * direction <= 0)) {
    throw selection.error(`the levels in "${name}" must rise or fall steadily, with none repeated`);
  }
  const units = textAttribute(labels, "units") ?? "";
  const pascalsPerUnit = pascalsPerUnitOf(units);
  // Hybrid levels are often labelled in hPa, but their true pressure varies with the ground beneath.
  const followsTerrain = /hybrid|sigma/.test(textAttribute(labels, "standard_name") ?? "");
  if (followsTerrain && pascalsPerUnit !== undefined) return { name, values, units: `nominal ${units}`, kind: "other" };
  if (pascalsPerUnit === undefined || values.some((value) => value <= 0)) return { name, values, units, kind: "other" };
  return { name, values, units, kind: "pressure", pascalsPerUnit };
}

/**
 * Makes a σ axis of each atmosphere_sigma_coordinate whose pressure is σ times a field of the state: the `ps` of its
 * formula_terms or, without them, the surface_air_pressure. One with a `ptop` has another formula, and stays as it is.
 */
export function withSurfacePressures(selection: Selection, fields: readonly GriddedField[]): GriddedField[] {
  return fields.map((field) => {
    const { vertical, grid } = field;
    const labels = vertical && selection.file.find(vertical.name);
    if (!vertical || textAttribute(labels, "standard_name") !== SIGMA_NAME) return field;
    const terms = textAttribute(labels, "formula_terms") ?? "";
    const named = /\bps:\s*(\S+)/.exec(terms)?.[1];
    const surface = fields.find(({ name, standardName }) =>
      named ? name === named : standardName === "surface_air_pressure" || (!standardName && name === "ps"),
    );
    const isSigma = !/\bptop:/.test(terms) && vertical.values.every((value) => value > 0 && value <= 1);
    if (!isSigma || surface?.grid !== grid || surface.vertical) return field;
    return { ...field, vertical: { ...vertical, kind: "sigma", surfacePressure: surface.name } };
  });
}

/** Levels with no coordinate variable are numbered from 1, as models number them. */
function numberedLevels(selection: Selection, name: string): VerticalAxis {
  const { start, count } = selection.slabOf({ dimensions: [name] });
  checkLimit(`${selection.file.path}, "${name}"`, "values in a coordinate", count[0]);
  const values = new Float64Array(count[0]).map((_, level) => start[0] + level + 1);
  return { name, values, units: "level", kind: "other" };
}
