/** The date after "since" in the units of a time coordinate. */
import { secondsIn } from "../../core/time/calendar.js";
import { type DateTime, parseDateTime } from "../../core/time/date-time.js";

/** Julian day 0 in the Julian and Gregorian calendars, each as written with and without a year 0. */
const JULIAN_DAY_EPOCHS = ["-4712-1-1", "-4713-1-1", "-4713-11-24", "-4714-11-24"];

/** Beyond usual dates, UDUNITS allows a signed year of any length, and leaves out the day or the month too. */
export function parseReferenceTime(text: string): DateTime | undefined {
  const usual = parseDateTime(text, { shortYears: true });
  if (usual) return usual;
  const match = /^([-+]?\d{1,7}(?=-)|[-+]?\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?([ t].*)?$/.exec(text.trim());
  if (!match) return undefined;
  const [, year, month = 1, day = 1, clock = ""] = match;
  const inAnyYear = parseDateTime(`2000-${month}-${day}${clock}`);
  return inAnyYear && { ...inAnyYear, year: Number(year) };
}

/** CF gives these calendars no year before 1, and programs disagree on whether a year 0 comes between. */
export function isBeforeEra(calendar: string, { year }: DateTime): boolean {
  return year < 1 && (calendar === "standard" || calendar === "julian");
}

/** The seconds in `calendar` of a reference time on Julian day 0, which is unambiguous however it is written. */
export function julianEpochSeconds(calendar: string, time: DateTime): number | undefined {
  if (!JULIAN_DAY_EPOCHS.includes(`${time.year}-${time.month}-${time.day}`)) return undefined;
  return secondsIn(calendar, { ...time, year: -4712, month: 1, day: 1 });
}
