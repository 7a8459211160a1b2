import type { EnsdaError } from "../../core/errors.js";

/** Usual headers, in the form that `headerKey` gives. */
const SYNONYMS = {
  lat: "lat latitude lats latdeg latdd latitudedeg decimallatitude stationlat stationlatitude declatva",
  lon: "lon longitude long lng lons londeg londd longitudedeg decimallongitude stationlon stationlongitude declongva",
  variable: "variable var varname variablename parameter param quantity element",
  value: "value val obs observation observed obsvalue observationvalue measurement",
  error: "error err errorsd errorstd obserror obserr observationerror sd std stdev stddev sigma uncertainty",
  variance: "variance errorvariance errorvar errvar obserrvar obserrorvariance",
  level: "level lev plev pressurelevel",
  levelUnits: "levelunits levelunit",
  units: "units unit",
  time: "time datetime timestamp validtime obstime timeutc datetimeutc",
  date: "date obsdate dateutc",
  year: "year yyyy",
  month: "month",
  day: "day",
  hour: "hour",
  minute: "minute",
  zone: "tzcd",
  type: "type obstype observationtype",
  station: "station stationid stn stid site siteid",
  use: "use",
} as const;

export type Role = keyof typeof SYNONYMS;
export const ROLES = Object.keys(SYNONYMS) as Role[];

const ROLE_OF_KEY = new Map(ROLES.flatMap((role) => SYNONYMS[role].split(" ").map((key) => [key, role] as const)));
const STATION_LABELS = ["id", "wmo", "wmoid", "icao", "siteno", "stationname", "name"];

export interface Column {
  readonly index: number;
  /** The whole header. */
  readonly header: string;
  /** The header without its units. */
  readonly name: string;
  readonly key: string;
  readonly units?: string;
}

export type ColumnRoles = Partial<Record<Role, Column>>;
export type RoleHeaders = Partial<Record<Role, string>>;

/** Case, spaces and punctuation do not tell headers apart. */
export function headerKey(header: string): string {
  return header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The role of which a word is the name or a usual header. */
export function roleNamed(word: string): Role | undefined {
  return ROLE_OF_KEY.get(headerKey(word));
}

const BRACKETED_UNITS = /^([^([（［]+)[([（［](.*)[)\]）］]$/;
const SUFFIXED_UNITS = /^(level|lev|plev|pressure|depth)[_ /]+(hpa|pa|mb|mbar|m)$/i;

export function describeColumn(cell: string, index: number): Column {
  const header = cell.trim();
  const [, name = header, units] = BRACKETED_UNITS.exec(header) ?? SUFFIXED_UNITS.exec(header) ?? [];
  return { index, header, name: name.trim(), key: headerKey(name), units: units?.trim() };
}

/** The columns that a user's word names: by the exact header if possible, or else loosely. */
export function columnsNamed(columns: readonly Column[], word: string): Column[] {
  const exact = columns.filter(({ header, name }) => header === word || name === word);
  const key = headerKey(word);
  return exact.length > 0
    ? exact
    : columns.filter((each) => key && (each.key === key || headerKey(each.header) === key));
}

function candidatesFor(role: Role, columns: readonly Column[], given: RoleHeaders): Column[] {
  const header = given[role];
  if (header !== undefined) return header === "" ? [] : columnsNamed(columns, header);
  const isGiven = (column: Column) =>
    Object.values(given).some((word) => word && columnsNamed(columns, word).includes(column));
  return columns.filter((column) => ROLE_OF_KEY.get(column.key) === role && !isGiven(column));
}

/** With `onLine`, one coordinate will do. */
export function hasPosition(columns: readonly Column[], given: RoleHeaders = {}, onLine = false): boolean {
  return (onLine || candidatesFor("lat", columns, given).length > 0) && candidatesFor("lon", columns, given).length > 0;
}

export const listHeaders = (columns: readonly Column[]) =>
  columns.map(({ header }) => JSON.stringify(header)).join(", ");

/** Finds each role's column. `remedy` words the way out when two columns claim one role. */
export function assignRoles(
  columns: readonly Column[],
  wanted: { roles: readonly Role[]; given: RoleHeaders; remedy: (role: Role) => string },
  fault: (message: string) => EnsdaError,
): ColumnRoles {
  const roles: ColumnRoles = {};
  for (const role of wanted.roles) {
    const candidates = candidatesFor(role, columns, wanted.given);
    if (candidates.length > 1)
      throw fault(`the columns ${listHeaders(candidates)} could each be the ${role}; ${wanted.remedy(role)}`);
    if (candidates.length === 0 && wanted.given[role]) {
      throw fault(
        `there is no column "${wanted.given[role]}" for the ${role}; the columns are ${listHeaders(columns)}`,
      );
    }
    if (candidates.length === 0) continue;
    const rival = ROLES.find((other) => roles[other] === candidates[0]);
    if (rival) throw fault(`the column ${listHeaders(candidates)} cannot be both the ${rival} and the ${role}`);
    roles[role] = candidates[0];
  }
  if (!roles.station && wanted.given.station === undefined) {
    const free = columns.filter((column) => !Object.values(roles).includes(column));
    const [label] = STATION_LABELS.flatMap((key) => free.filter((column) => column.key === key));
    if (label) roles.station = label;
  }
  return roles;
}
