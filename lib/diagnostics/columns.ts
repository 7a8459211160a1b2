import { sumOf } from "../core/arithmetic.js";
import { type Model, normOf } from "../core/components/model.js";
import { type LayoutDimension, layoutOf, type PlacedVariable, placedVariables } from "../core/state/layout.js";
import { areasOf } from "../grids/area-weights.js";
import type { VariableLevel } from "./profiles.js";

/** A variable with more than one level, as columns. Level l of a column is the element `bases[column] + l × stride`. */
export interface Columns {
  readonly variable: PlacedVariable;
  readonly vertical: LayoutDimension;
  readonly stride: number;
  readonly bases: readonly number[];
  /** Each column's weight in the model's norm, or its area if the norm leaves the variable out. */
  readonly weights: readonly number[];
  readonly latitudes?: readonly number[];
}

const VERTICAL_NAME = /^(p?lev(el)?s?|layers?|z|depth|height|altitude|pressure|sigma)$/i;
const VERTICAL_STANDARD_NAME =
  /^(air_pressure|depth|height|altitude|model_level_number|(atmosphere|ocean)_.*coordinate)$/;
const PRESSURE_UNITS = /^([hk]?Pa|mbar|mb|dbar)$/;

export function isVertical({ name, units = "", standardName = "" }: LayoutDimension): boolean {
  return VERTICAL_NAME.test(name) || VERTICAL_STANDARD_NAME.test(standardName) || PRESSURE_UNITS.test(units);
}

/** A dimension, with the distance in the state between its neighbouring indices. */
export interface Axis extends LayoutDimension {
  readonly stride: number;
}

export function axesOf(dimensions: readonly LayoutDimension[]): Axis[] {
  return dimensions.map((dimension, at) => ({
    ...dimension,
    stride: dimensions.slice(at + 1).reduce((stride, { length }) => stride * length, 1),
  }));
}

function columnsOf(model: Model, variable: PlacedVariable): Columns[] {
  const { offset, size } = variable;
  const dimensions = axesOf(variable.dimensions);
  const vertical = dimensions.find((dimension) => dimension.length > 1 && isVertical(dimension));
  if (!vertical) return [];
  const { stride } = vertical;
  const places = Array.from(
    { length: size / vertical.length },
    (_, column) => Math.floor(column / stride) * stride * vertical.length + (column % stride),
  );
  const north = dimensions.find(({ units }) => units === "degrees_north");
  const rows = north?.values;
  const latitudes = rows && places.map((place) => rows[Math.floor(place / north.stride) % rows.length]);
  const bases = places.map((place) => offset + place);
  const norm = normOf(model).weights;
  const levels = Array.from({ length: vertical.length }, (_, level) => level * stride);
  const weights = bases.map((base) => sumOf(levels.map((step) => norm[base + step])));
  const isWeighted = weights.some((weight) => weight > 0);
  const areas = isWeighted ? undefined : areasOf(model);
  const used = isWeighted ? weights : bases.map((base) => areas?.[base] ?? 1);
  return [{ variable, vertical, stride, bases, weights: used, latitudes }];
}

/** The variables of a model's layout that have a vertical dimension. */
export function modelColumns(model: Model): Columns[] {
  return placedVariables(layoutOf(model)).flatMap((variable) => columnsOf(model, variable));
}

/** What people call a vertical dimension. */
const coordinateName = ({ name, standardName }: LayoutDimension): string =>
  standardName === "atmosphere_sigma_coordinate" ? "sigma" : name;

export function placeOf(field: string, vertical: LayoutDimension, index: number): VariableLevel {
  const { values, units = "" } = vertical;
  return { field, coordinate: coordinateName(vertical), value: values?.[index] ?? index, units };
}

export function levelLabels(dimension: LayoutDimension): string[] {
  const { length, values, units } = dimension;
  const name = coordinateName(dimension);
  return Array.from({ length }, (_, level) =>
    values && units && units !== "1"
      ? `${values[level]} ${units}`
      : `${name} ${Number((values?.[level] ?? level).toPrecision(7))}`,
  );
}
