import type { Variable } from "../netcdf/netcdf-file.js";
import { textAttribute } from "./attributes.js";
import { isNumeric } from "./values.js";

const MEMBER_NAME =
  /^(members?|mem|ens|ensembles?|(ens|ensemble)_?members?|member_?id|reali[sz]ations?|number|nens|nmem)$/i;
const TIME_NAME = /^(t|times?|valid_time|xtime|time_counter|ocean_time)$/i;
const VERTICAL_NAME =
  /^(n?z|[ipmn]?lev(el)?s?\d*|layers?|depth[tuvw]?|height|alt(itude)?|pres(sure)?|(pressure|model)_level|isobaric\w*|sigma|hybrid|pfull|phalf|(bottom_top|soil_layers)(_stag)?|z_[tw]|s_(rho|w))$/i;
const VERTICAL_STANDARD_NAME =
  /^(air_pressure|altitude|height|depth|model_level_number|(atmosphere|ocean)_\w+_coordinate)$/;
const HORIZONTAL = {
  latitude: { units: /^degrees?[_ ]?n(orth)?$/i, name: /^(nav_|[xtu]|geo)?lat(itude)?s?(_([a-z]|rho|psi))?$/i },
  longitude: { units: /^degrees?[_ ]?e(ast)?$/i, name: /^(nav_|[xtu]|geo)?lon(g|gitude)?s?(_([a-z]|rho|psi))?$/i },
};
const PASCALS_PER_UNIT: readonly [RegExp, number][] = [
  [/^(pa|pascals?)$/i, 1],
  [/^(hpa|hectopascals?|mb|mbars?|millibars?)$/i, 100],
  [/^(kpa|kilopascals?)$/i, 1000],
  [/^bars?$/i, 100_000],
];

/** Whether a variable holds true latitudes or longitudes in degrees, as opposed to rotated or projected ones. */
export function isGeographic(variable: Variable, axis: "latitude" | "longitude"): boolean {
  const standardName = textAttribute(variable, "standard_name");
  if (!isNumeric(variable.type) || /^(grid|projection)_/.test(standardName ?? "")) return false;
  const units = textAttribute(variable, "units") ?? "degrees";
  if (HORIZONTAL[axis].units.test(units)) return true;
  return /^deg/i.test(units) && (standardName === axis || HORIZONTAL[axis].name.test(variable.name));
}

export const isMemberName = (name: string): boolean => MEMBER_NAME.test(name);

export function isMemberCoordinate(variable: Variable): boolean {
  return (
    textAttribute(variable, "standard_name") === "realization" ||
    textAttribute(variable, "axis")?.toUpperCase() === "E" ||
    textAttribute(variable, "_CoordinateAxisType") === "Ensemble"
  );
}

/** Whether a variable holds dates as numbers, such as "hours since 2000-01-01" or "day as %Y%m%d.%f". */
export function holdsTimes(variable: Variable): boolean {
  return (
    isNumeric(variable.type) &&
    /\s(since\s|(after|from|ref)\s+[-+]?\d|as\s+%Y)/i.test(textAttribute(variable, "units") ?? "")
  );
}

/** Whether it holds the times at which fields are valid, and not those at which their forecasts began. */
export const holdsValidTimes = (variable: Variable): boolean =>
  holdsTimes(variable) && textAttribute(variable, "standard_name") !== "forecast_reference_time";

export const isTimeName = (name: string): boolean => TIME_NAME.test(name);

export function pascalsPerUnitOf(units: string | undefined): number | undefined {
  return PASCALS_PER_UNIT.find(([pattern]) => pattern.test(units ?? ""))?.[1];
}

/** `coordinate` is the dimension's coordinate variable, if it has one. */
export function isVertical(dimension: string, coordinate: Variable | undefined): boolean {
  return (
    VERTICAL_NAME.test(dimension) ||
    textAttribute(coordinate, "axis")?.toUpperCase() === "Z" ||
    /^(up|down)$/i.test(textAttribute(coordinate, "positive") ?? "") ||
    VERTICAL_STANDARD_NAME.test(textAttribute(coordinate, "standard_name") ?? "") ||
    pascalsPerUnitOf(textAttribute(coordinate, "units")) !== undefined
  );
}
