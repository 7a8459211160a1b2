/** Between UTC and TAI. Both are counted as seconds from their own 1970-01-01 00:00, in days of 86,400. */

/** The months that began just after a leap second, as the IERS announced them. */
const MONTHS_AFTER_LEAPS = `1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07
  1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07
  2015-07 2017-01`.split(/\s+/);

const secondsAt = (month: string): number => Date.parse(`${month}-01T00:00Z`) / 1000;

/** The two agreed when they began. Until 1972 they drifted apart by fractions, to 10 s. */
const COMMON_START = secondsAt("1958-01");
const STEPS = ["1972-01", ...MONTHS_AFTER_LEAPS].map((month, count) => ({ utc: secondsAt(month), lead: 10 + count }));

/** How many seconds TAI is ahead at a time in either scale. Undefined where that is not a whole number. */
export function taiLeadSeconds(seconds: number, scale: "utc" | "tai"): number | undefined {
  if (seconds === COMMON_START) return 0;
  return STEPS.findLast(({ utc, lead }) => seconds >= (scale === "utc" ? utc : utc + lead))?.lead;
}
