import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { sumOf } from "../core/arithmetic.js";
import type { DescribedState, Norm } from "../core/components/model.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { Locations } from "../core/locations.js";
import { numbersSchema } from "../core/numbers.js";
import { objectWith, parseOptions } from "../core/options.js";
import { type Field, pointCountOf, sizeOfFields, type VerticalAxis, withPartners } from "../core/state/fields.js";
import { layoutOf } from "../core/state/layout.js";
import { layoutOfFields, sphericalFieldsOf, variablesOfFields } from "../core/state/views.js";
import { gridAreas } from "./area-weights.js";
import { gridLocations } from "./grid-locations.js";
import { gaussianGrid, quadraticGrid, truncationSchema } from "./spectral-grid.js";

/** A field as its author gives it. Its values go level by level, then row by row. */
export interface FieldOptions extends Pick<Field, "name" | "units" | "standardName" | "partner"> {
  /** Rows and columns in degrees, a Gaussian grid, or any points. Without one, the field has one value a level. */
  readonly grid?: { latitudes: ArrayLike<number>; longitudes: ArrayLike<number> } | { truncation: number } | Locations;
  /** Pressures if `units` is "Pa" or "hPa", and σ if `surfacePressure` names a field. `name` is "level" by default. */
  readonly vertical?: { values: ArrayLike<number>; units?: string; name?: string; surfacePressure?: string };
  /** 1 for each value that is no part of the state, such as land in an ocean. */
  readonly masked?: ArrayLike<number>;
}

const name = z.string().min(1);
const isSteady = (values: Float64Array): boolean =>
  values.length > 0 && values.every((value, at) => at === 0 || (value - values[at - 1]) * (values[1] - values[0]) > 0);
const axis = (expected?: string, isValid?: (value: number) => boolean) =>
  numbersSchema(expected, isValid).refine(isSteady, { error: "expected values that rise or fall steadily" });

const rowsSchema = z.strictObject({
  latitudes: axis("a latitude from -90 to 90", (value) => Math.abs(value) <= 90),
  longitudes: axis("a longitude from -360 to 360", (value) => Math.abs(value) <= 360),
});
const fieldSchema = z.strictObject({
  name,
  units: z.string().optional(),
  standardName: name.optional(),
  partner: name.optional(),
  grid: objectWith<NonNullable<FieldOptions["grid"]>>("a grid, such as { latitudes, longitudes }").optional(),
  vertical: z
    .strictObject({
      name: name.default("level"),
      values: axis(),
      units: z.string().default("1"),
      surfacePressure: name.optional(),
    })
    .optional(),
  masked: numbersSchema("0 or 1", (value) => value === 0 || value === 1).optional(),
});

function gridOf(given: NonNullable<FieldOptions["grid"]>, owner: string): Field["grid"] {
  if ("geometry" in given) {
    if ("pointOfElement" in given) refuse(`${owner}: a field has a value at each point, so give no pointOfElement`);
    return { kind: "points", locations: given };
  }
  if (!("truncation" in given)) return { kind: "rectilinear", ...parseOptions(owner, rowsSchema, given) };
  const { truncation } = parseOptions(owner, z.strictObject({ truncation: truncationSchema }), given);
  return gaussianGrid(quadraticGrid(truncation));
}

function verticalOf(given: Omit<VerticalAxis, "kind">): VerticalAxis {
  if (given.surfacePressure) return { ...given, kind: "sigma" };
  const pascalsPerUnit = { Pa: 1, hPa: 100 }[given.units];
  return pascalsPerUnit ? { ...given, kind: "pressure", pascalsPerUnit } : { ...given, kind: "other" };
}

function checkLinks({ name, grid, vertical, partner, size, masked }: Field, fields: readonly Field[]): void {
  const other = (wanted?: string) => fields.find((field) => field.name === wanted && wanted !== name);
  if (masked && masked.length !== size) refuseLength(`fields: the mask of "${name}" needs ${size} values`);
  if (partner && other(partner)?.size !== size) refuse(`fields: "${name}" has no partner "${partner}" of its size`);
  if (vertical?.kind !== "sigma") return;
  const surface = other(vertical.surfacePressure);
  if (!surface || surface.grid !== grid || surface.vertical)
    refuse(`fields: the σ levels of "${name}" need a field "${vertical.surfacePressure}" on its grid, with no levels`);
  if (vertical.values.some((sigma) => sigma <= 0 || sigma > 1)) refuse(`fields: "${name}" needs 0 < σ ≤ 1`);
}

/** Checks fields, and puts them one after another. Those on equal grids share the grid object. */
export function placeFields(options: readonly FieldOptions[]): Field[] {
  const grids: Field["grid"][] = [];
  let end = 0;
  const fields = parseOptions("fields", z.array(fieldSchema).min(1), options).map((given, index): Field => {
    const { grid: points, vertical: levels, masked, ...names } = given;
    const made = points && gridOf(points, `fields.${index}.grid`);
    const grid = grids.find((known) => isDeepStrictEqual(known, made)) ?? made;
    grids.push(grid);
    const [offset, size] = [end, (grid ? pointCountOf(grid) : 1) * (levels?.values.length ?? 1)];
    end += size;
    const vertical = levels && verticalOf(levels);
    return { ...names, grid, vertical, offset, size, ...(masked && { masked: Uint8Array.from(masked) }) };
  });
  for (const field of fields) checkLinks(field, fields);
  return withPartners(fields);
}

/** The root mean square over the values that are not masked, by area on a latitude-longitude grid. */
function defaultNorm(fields: readonly Field[]): Norm {
  const weights = new Float64Array(sizeOfFields(fields));
  for (const { grid, offset, size, masked } of fields) {
    const points = grid ? pointCountOf(grid) : 1;
    const areas = grid?.kind === "rectilinear" ? gridAreas(grid) : new Float64Array(points).fill(1 / points);
    for (let at = 0; at < size; at++) weights[offset + at] = masked?.[at] ? 0 : areas[at % points];
  }
  const total = sumOf(weights) || refuse("fields: every value is masked");
  for (let at = 0; at < weights.length; at++) weights[at] /= total;
  const units = new Set(variablesOfFields(fields).map((variable) => variable.units));
  return { weights, units: units.size === 1 ? [...units][0] : "" };
}

/**
 * All that a model says of its state, from its fields: `{ name, ...describeState(fields), forecast }` is a model.
 * With `wholeColumns`, a column is one location, which makes the LETKF cheaper and rules out vertical localization.
 */
export function describeState(
  options: readonly FieldOptions[],
  { wholeColumns = false }: { wholeColumns?: boolean } = {},
): DescribedState {
  const fields = placeFields(options);
  const size = sizeOfFields(fields);
  const isLocated = fields.some(({ grid }) => grid);
  const sphericalFields = sphericalFieldsOf(fields);
  return {
    size,
    stateFields: fields,
    variables: variablesOfFields(fields),
    layout: layoutOf({ name: "the fields", size, layout: layoutOfFields(fields) }),
    norm: defaultNorm(fields),
    ...(isLocated && { locations: gridLocations(fields, { vertical: !wholeColumns, logSigma: true }) }),
    ...(sphericalFields && { sphericalFields }),
  };
}
