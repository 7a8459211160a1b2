import { refusePath } from "../../core/errors.js";
import { dateTimeIn } from "../../core/time/calendar.js";
import type { DateTime } from "../../core/time/date-time.js";
import { lineFault, quoted } from "../line-fault.js";
import { variableOfDartType } from "./dart-types.js";
import type { ObservationFileOptions } from "./file-options.js";
import { NameLookup } from "./name-lookup.js";
import { type Line, LineCursor, readSequenceHeader, type SequenceHeader } from "./obs-seq-header.js";
import type { ObservationTable, RejectionReason } from "./observation-table.js";
import { TableBuilder } from "./table-builder.js";

const MISSING = -888888;
const DAYS_FROM_1601_TO_1970 = 134_774;
const DEGREES_PER_RADIAN = 180 / Math.PI;
/** π/2 in single precision is 2.5e-6 degrees beyond the pole. */
const POLE_TOLERANCE_DEGREES = 1e-4;
const DEFAULT_MAX_QC = 3;
const DART_QC = /^dart quality control/i;
const FAILED_INCOMING_QC = 6;
const DART_OUTLIER = 7;
const NO_VERTICAL = -2;
const SURFACE = -1;
const SCALE_HEIGHT = 4;
const LEVEL_UNITS = new Map([
  [SURFACE, "surface"],
  [1, "level"],
  [2, "Pa"],
  [3, "m"],
]);
const RECORD_START = /^OBS\s*(\d+)$/i;
/** No record is shorter, so a header cannot make us allocate for more than the text could hold. */
const SHORTEST_RECORD = 40;

const present = (value: number) => (value === MISSING || !Number.isFinite(value) ? Number.NaN : value);

export function isObsSeq(text: string): boolean {
  return /^\s*obs_sequence\b/i.test(text);
}

function chooseCopy({ copyNames }: SequenceHeader, path: string, wanted: string | undefined): number {
  if (copyNames.length === 0)
    refusePath(path, "it has locations but no values, like an obs_seq.in; give an obs_seq.out or obs_seq.final");
  const matches = copyNames.filter((name) =>
    wanted
      ? name.toLowerCase() === wanted.trim().toLowerCase()
      : /observation|^obs\b/i.test(name) && !/error|variance/i.test(name),
  );
  if (matches.length === 1) return copyNames.indexOf(matches[0]);
  const cause = `${matches.length === 0 ? "no copy is" : "several copies are"} named ${wanted ? quoted(wanted) : "as the observations"}`;
  refusePath(path, `${cause}; give --obs-copy with one of ${copyNames.slice(0, 12).map(quoted).join(", ")}`);
}

function readLocation(cursor: LineCursor) {
  cursor.match(/^obdef$/i, '"obdef"');
  cursor.match(/^loc3d$/i, '"loc3d" (only locations on the sphere can be used)');
  const what = "longitude and latitude in radians, a level and a vertical kind";
  const line = cursor.take(what);
  const numbers = cursor.numbers(what, [3, 4], line);
  // Some compilers wrap the line.
  const vertical = numbers[3] ?? cursor.numbers("the vertical kind", [1])[0];
  const [lon, lat] = numbers.map((radians) => present(radians) * DEGREES_PER_RADIAN);
  const knownVertical = LEVEL_UNITS.has(vertical) || vertical === NO_VERTICAL || vertical === SCALE_HEIGHT;
  if (Math.abs(lat) > 90 + POLE_TOLERANCE_DEGREES || Math.abs(lon) > 361 || !knownVertical)
    throw cursor.unexpected(line, what);
  const level = vertical === NO_VERTICAL || vertical === SURFACE ? Number.NaN : present(numbers[2]);
  return { lon, lat: Math.max(-90, Math.min(90, lat)), level, vertical };
}

/** Some types put lines of their own after the kind. The time and the error variance are always a record's last two. */
function readEnding(cursor: LineCursor) {
  let [timeLine, varianceLine]: Line[] = [cursor.take("the time"), cursor.take("the error variance")];
  while (cursor.upcoming && !RECORD_START.test(cursor.upcoming.text)) {
    [timeLine, varianceLine] = [varianceLine, cursor.take("the error variance")];
  }
  const what = "the time as seconds and days";
  const [seconds, days] = cursor.numbers(what, [2], timeLine);
  if (!/^\d{1,5}[\s,]+\d{1,7}$/.test(timeLine.text) || seconds > 86_400) throw cursor.unexpected(timeLine, what);
  const variance = present(cursor.numbers("the error variance", [1], varianceLine)[0]);
  return { seconds: (days - DAYS_FROM_1601_TO_1970) * 86_400 + seconds, variance, varianceLine };
}

function readRecord(cursor: LineCursor, header: SequenceHeader, key: number, copy: number) {
  const what = `observation ${key} of ${header.count}`;
  const start = cursor.take(what);
  if (Number(RECORD_START.exec(start.text)?.[1]) !== key) throw cursor.unexpected(start, what);
  const value = present(header.copyNames.map((name) => cursor.numbers(name, [1])[0])[copy]);
  const flags = header.qcNames.map((name) => cursor.numbers(name, [1])[0]);
  const [, next] = cursor.numbers("the keys of the previous and next observations", [3]);
  const location = readLocation(cursor);
  cursor.match(/^kind$/i, '"kind"');
  const kindLine = cursor.take("the type's number");
  const [kind] = cursor.numbers("the type's number", [1], kindLine);
  // A negative kind is an index into DART's own state vector.
  const type = kind < 0 ? "IDENTITY" : header.types.get(kind);
  if (type === undefined) throw cursor.unexpected(kindLine, "a type that the header defines");
  const { seconds, variance, varianceLine } = readEnding(cursor);
  if (variance < 0 && !Number.isNaN(value)) throw cursor.unexpected(varianceLine, "an error variance above 0");
  return { line: start.number, value, flags, next, location, identity: kind < 0, type, seconds, variance };
}

type SequenceRecord = ReturnType<typeof readRecord>;

/** DART's own verdicts concern another ensemble, except that the incoming flag was bad. */
function isFlagged(flags: readonly number[], dartFlag: number, maxQc: number | undefined): boolean {
  const incoming = flags[dartFlag === 0 ? 1 : 0];
  return incoming > (maxQc ?? DEFAULT_MAX_QC) || (maxQc === undefined && flags[dartFlag] === FAILED_INCOMING_QC);
}

function rejectionOf(
  { value, variance, location, identity }: SequenceRecord,
  flagged: boolean,
): RejectionReason | undefined {
  if (Number.isNaN(value + variance + location.lat + location.lon)) return "missing";
  if (flagged) return "flagged";
  if (identity) return "unknown-variable";
  return location.vertical === SCALE_HEIGHT ? "unusable-level" : undefined;
}

/** The sequence is a linked list in order of time, whatever the order in which its records are stored. */
function inListOrder(records: readonly SequenceRecord[], first: number, path: string): SequenceRecord[] {
  const visited = new Uint8Array(records.length);
  const ordered: SequenceRecord[] = [];
  for (let key = first; key !== -1 && records.length > 0; key = records[key - 1].next) {
    if (visited[key - 1] !== 0) {
      const cause = visited[key - 1] ? "was already visited" : "does not exist";
      throw lineFault(
        path,
        ordered.at(-1)?.line ?? 1,
        `the list of observations is damaged: it leads to ${key}, which ${cause}`,
      );
    }
    visited[key - 1] = 1;
    ordered.push(records[key - 1]);
  }
  return ordered;
}

function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => known.get(key) ?? (known.set(key, compute(key)).get(key) as Value);
}

/** Reads a DART observation sequence in ASCII. `path` names the file in messages. */
export function parseObsSeq(text: string, path: string, options: ObservationFileOptions = {}): ObservationTable {
  const cursor = new LineCursor(text, path);
  const header = readSequenceHeader(cursor);
  const copy = chooseCopy(header, path, options.copy);
  const builder = new TableBuilder(path, Math.min(header.count, Math.floor(text.length / SHORTEST_RECORD)));
  const records: SequenceRecord[] = [];
  while (records.length < header.count) records.push(readRecord(cursor, header, records.length + 1, copy));
  if (cursor.upcoming)
    throw cursor.unexpected(cursor.upcoming, `the end of the file after num_obs = ${header.count} observations`);

  const names = new NameLookup("--obs-variable", options.rename);
  const variableOf = memoized((type: string) => {
    const quantity = variableOfDartType(type);
    return [names.get(type), names.get(quantity)].find((name) => name !== undefined) ?? quantity;
  });
  const timeOf = memoized((seconds: number): DateTime => dateTimeIn("proleptic_gregorian", seconds));
  const dartFlag = header.qcNames.findIndex((name) => DART_QC.test(name));
  const listed = inListOrder(records, header.first, path);
  for (const record of listed) {
    const { line, value, type, location } = record;
    builder.add({
      line,
      lat: location.lat,
      lon: location.lon,
      value,
      errorSd: Math.sqrt(record.variance),
      level: location.level,
      levelUnits: LEVEL_UNITS.get(location.vertical),
      variable: variableOf(type),
      type,
      time: timeOf(record.seconds),
      station: "",
      rejected: rejectionOf(record, isFlagged(record.flags, dartFlag, options.maxQc)),
    });
  }
  names.finish(path);
  const counts = [
    ["records outside the sequence's linked list, and so not read", records.length - listed.length],
    [
      "identity observations, which index DART's state and cannot be used",
      listed.filter(({ identity }) => identity).length,
    ],
    [
      "outliers to DART's ensemble, not rejected on that account",
      listed.filter(({ flags }) => flags[dartFlag] === DART_OUTLIER).length,
    ],
  ] as const;
  return builder.finish(counts.filter(([, count]) => count > 0).map(([what, count]) => `${what}: ${count}`));
}
