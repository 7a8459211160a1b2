/** A date and time as written. It belongs to no calendar yet, so 30 February is allowed. */
export interface DateTime {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** Minutes ahead of UTC. None means UTC. */
  readonly offsetMinutes?: number;
}

/** Day first or month first, for dates such as 01/02/2024. */
export type DateOrder = "dmy" | "mdy";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const LONGEST_TEXT = 64;

const YEAR_FIRST = /^(\d{1,4})-(\d\d?)-(\d\d?)(?!\d)(.*)$/;
const FULL_YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)(.*)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(.*)$/;
const DAY_THEN_NAME = /^(\d\d?)[- ]?([a-z]{3,9})\.?[-, ]*(\d{4})(?!\d)(.*)$/;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(?!\d)(.*)$/;
const CLOCK = /^(\d\d?)(?::(\d\d?)(?::(\d\d?(?:[.,]\d*)?))?)? ?(am|pm)?(?![\d:])(.*)$/;
const COMPACT_CLOCK = /^(\d\d)(\d\d)(\d\d(?:\.\d+)?)?()(?![\d:])(.*)$/;
const ZONE = /^(?:z|utc|gmt)? ?(?:([+-])(\d\d?)(?::?(\d\d))?|0?0:00)?$/;

type DateParts = readonly [year: number, month: number, day: number, rest: string];

const monthNumber = (name: string) => MONTHS.findIndex((month) => month.startsWith(name)) + 1;

function splitDate(text: string, order: DateOrder | undefined, shortYears: boolean): DateParts | undefined {
  let match = FULL_YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? (shortYears ? YEAR_FIRST.exec(text) : null);
  if (match) return [+match[1], +match[2], +match[3], match[4]];
  match = DAY_THEN_NAME.exec(text);
  if (match) return [+match[3], monthNumber(match[2]), +match[1], match[4]];
  match = NAME_THEN_DAY.exec(text);
  if (match) return [+match[3], monthNumber(match[1]), +match[2], match[4]];
  match = YEAR_LAST.exec(text);
  if (!match || !order) return undefined;
  return order === "dmy" ? [+match[4], +match[3], +match[1], match[5]] : [+match[4], +match[1], +match[3], match[5]];
}

function parseClock(text: string): Omit<DateTime, "year" | "month" | "day"> | undefined {
  const clock = COMPACT_CLOCK.exec(text) ?? CLOCK.exec(text);
  const zone = ZONE.exec(clock ? clock[5].trim() : text);
  if (!zone) return undefined;
  let hour = Number(clock?.[1] ?? 0);
  const minute = Number(clock?.[2] ?? 0);
  const second = Number(clock?.[3]?.replace(",", ".") ?? 0);
  if (clock?.[4]) {
    if (hour < 1 || hour > 12) return undefined;
    hour = (hour % 12) + (clock[4] === "pm" ? 12 : 0);
  }
  // 24:00 ends a day, and second 60 is a leap second.
  if (minute > 59 || second >= 61 || hour > 24 || (hour === 24 && minute + second > 0)) return undefined;
  const [zoneHours, zoneMinutes] = [Number(zone[2] ?? 0), Number(zone[3] ?? 0)];
  if (zoneHours > 14 || zoneMinutes > 59) return undefined;
  const offsetMinutes = (zone[1] === "-" ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  return offsetMinutes === 0 ? { hour, minute, second } : { hour, minute, second, offsetMinutes };
}

/**
 * Reads ISO 8601 and its looser relatives. A date with the year last and the month as a number needs `order`.
 * `shortYears` admits 1-1-1, as in CF units; elsewhere 01-02-24 could be any of three dates.
 */
export function parseDateTime(
  text: string,
  { order, shortYears = false }: { order?: DateOrder; shortYears?: boolean } = {},
): DateTime | undefined {
  const tidy = text.trim().toLowerCase().replace(/\s+/g, " ");
  const date = tidy.length <= LONGEST_TEXT ? splitDate(tidy, order, shortYears) : undefined;
  if (!date) return undefined;
  const [year, month, day, rest] = date;
  const clock = parseClock(rest.replace(/^(?:[t_]|,? )/, ""));
  if (!clock || month < 1 || month > 12 || day < 1 || day > 31) return undefined;
  return { year, month, day, ...clock };
}

/** ISO 8601, to the millisecond. */
export function formatDateTime({ year, month, day, hour, minute, second, offsetMinutes }: DateTime): string {
  const two = (value: number) => String(value).padStart(2, "0");
  const seconds = second.toFixed(3).padStart(6, "0").replace(".000", "");
  const offset = Math.abs(offsetMinutes ?? 0);
  const zone = offsetMinutes
    ? `${offsetMinutes < 0 ? "-" : "+"}${two(Math.floor(offset / 60))}:${two(offset % 60)}`
    : "Z";
  const years = `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}`;
  return `${years}-${two(month)}-${two(day)}T${two(hour)}:${two(minute)}:${seconds}${zone}`;
}
