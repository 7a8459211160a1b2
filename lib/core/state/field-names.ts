import { refuseFile } from "../errors.js";
import type { Field } from "./fields.js";

/** CF standard names, each with its usual short names and older spellings, in lower case. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  air_temperature: ["t", "ta", "temp", "temperature", "air", "tmp"],
  eastward_wind: ["u", "ua", "uwnd", "ugrd", "u_wind", "u_component_of_wind"],
  northward_wind: ["v", "va", "vwnd", "vgrd", "v_wind", "v_component_of_wind"],
  specific_humidity: ["q", "hus", "shum", "spfh"],
  relative_humidity: ["r", "rh", "hur", "rhum"],
  geopotential: ["z"],
  geopotential_height: ["zg", "gh", "hgt"],
  surface_air_pressure: ["ps", "sp", "psfc", "surface_pressure"],
  air_pressure_at_mean_sea_level: ["msl", "mslp", "slp", "psl", "prmsl", "air_pressure_at_sea_level"],
  sea_surface_temperature: ["sst", "tos", "analysed_sst"],
  sea_water_potential_temperature: ["thetao"],
  dew_point_temperature: ["td", "dpt"],
  sea_water_salinity: ["so", "salt", "salinity"],
  sea_surface_height_above_geoid: ["zos", "ssh"],
  sea_ice_area_fraction: ["siconc", "sic", "aice"],
};

const STANDARD_NAMES = new Map(
  Object.entries(OTHER_NAMES).flatMap(([standard, others]) => others.map((other) => [other, standard] as const)),
);

function standardNameFor(name: string): string {
  return STANDARD_NAMES.get(name.toLowerCase()) ?? name.toLowerCase();
}

/**
 * The field that an observation's variable names: by name, then in any case, then by standard_name, then by a usual
 * short name. A field that states its standard_name is never guessed to be anything else.
 */
export function fieldNamed(fields: readonly Field[], variable: string, place: string): Field | undefined {
  const lowerCase = variable.toLowerCase();
  const rules: ((field: Field) => boolean)[] = [
    ({ name }) => name === variable,
    ({ name }) => name.toLowerCase() === lowerCase,
    ({ standardName }) => standardName?.toLowerCase() === lowerCase,
    ({ name, standardName }) =>
      standardNameFor(standardName && standardName !== "unknown" ? standardName : name) === standardNameFor(variable),
  ];
  for (const rule of rules) {
    const matches = fields.filter(rule);
    if (matches.length === 1) return matches[0];
    if (matches.length === 0) continue;
    const names = matches.map(({ name }) => `"${name}"`).join(" or ");
    refuseFile(`${place}: the variable "${variable}" could be ${names}; use one of those names, or analyse only one`);
  }
  return undefined;
}
