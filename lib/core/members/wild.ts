/** Tells a member that is broken from one that is merely alone, as where one member has rain and the rest have none. */
import type { FieldSurvey } from "./survey.js";

/** No quantity that can be all but 0 in the other members reaches this. */
const HUGE = 1e15;
/** Below this, a leap may be weather in any field. */
const LARGE = 1000;
/** With fewer values than this, the other members do not show how far the field ranges. */
const ENOUGH_VALUES = 20;

export interface Outliers {
  readonly members: readonly number[];
  /** The offending value of the first. */
  readonly value: number;
  /** The range of all other members. */
  readonly usual: readonly [number, number];
  /** `fill`: no physical value. `leap`: too far out for a field like this. `odd`: far out, but possible. */
  readonly kind: "fill" | "leap" | "odd";
}

/** Such as -999, 9999.9 and -32767, also after rounding to single precision. */
function isNines(value: number): boolean {
  const size = Math.abs(value);
  if (size === 32767 || size === 32768) return true;
  return size > 99.9 && /^9\.9{2,}e/.test(Number(size.toPrecision(7)).toExponential());
}

/** Such as 1e20, 9.999e20, and the fill value and greatest value of a float. */
function isHugeAndRound(value: number): boolean {
  const size = Math.abs(value);
  return size >= HUGE && /^(1\.00000e|9\.99|9\.96921e\+36|3\.40282e\+38)/.test(size.toExponential(5));
}

/** A usual fill value that every member has as its least or greatest value, as over land. */
export function sharedFillOf(survey: FieldSurvey): number | undefined {
  const members = survey.present();
  if (members.length === 0) return undefined;
  for (const ends of [survey.least, survey.greatest]) {
    const value = ends[members[0]];
    // Positive nines may be a cap, as 9999 m is for visibility.
    const isFill = isHugeAndRound(value) || (value < 0 && isNines(value));
    if (isFill && members.every((member) => ends[member] === value)) return value;
  }
  return undefined;
}

/** Of one sign and within a factor of two, as kelvins and pascals at the surface are. */
const isNarrow = ([least, greatest]: readonly number[]): boolean =>
  least * greatest > 0 && greatest - least <= Math.min(Math.abs(least), Math.abs(greatest));

/** Whether `value` lies on the open side of a field that stops at about 0, as rain and tracers do. */
function isInTail(value: number, [least, greatest]: readonly number[]): boolean {
  const [near, far] = value > 0 ? [least, greatest] : [-greatest, -least];
  // Traces of either sign are an absent field with rounding errors.
  return Math.max(-near, far) < 1e-3 || (Math.abs(near) <= 0.1 * far && far > 0);
}

function kindOf(value: number, usual: readonly number[], isWellKnown: boolean): Outliers["kind"] | undefined {
  const [size, usualSize] = [Math.abs(value), Math.max(-usual[0], usual[1])];
  if (size >= HUGE && size > 1e6 * usualSize) return "fill";
  const inTail = isInTail(value, usual);
  if (isNines(value) && size > 2 * usualSize && (value < 0 || !inTail)) return "fill";
  if (size < LARGE || size <= (isNarrow(usual) ? 10 : 1000) * usualSize) return undefined;
  if (inTail) return usualSize >= 1e-3 ? "odd" : undefined;
  return isWellKnown ? "leap" : "odd";
}

/** Members are ranked by their largest value, and each is judged against all below it, so that several cannot hide. */
function aboveGap(survey: FieldSurvey): Outliers | undefined {
  const sizeOf = (member: number): number => Math.abs(survey.extremeOf(member));
  const ranked = survey.present().sort((left, right) => sizeOf(left) - sizeOf(right));
  let usual = survey.rangeOf(ranked.slice(0, 1));
  let odd: Outliers | undefined;
  for (let below = 1; below < ranked.length; below++) {
    const member = ranked[below];
    const kind = kindOf(survey.extremeOf(member), usual, below > 1 && below * survey.size >= ENOUGH_VALUES);
    // Where most members lie above the gap, it is those below that are unusual.
    if (kind === "fill" || (kind && 2 * below >= ranked.length)) {
      const members = ranked.slice(below).sort((left, right) => left - right);
      const found = { members, value: survey.extremeOf(members[0]), usual, kind };
      if (kind !== "odd") return found;
      odd ??= found;
    }
    usual = [Math.min(usual[0], survey.least[member]), Math.max(usual[1], survey.greatest[member])];
  }
  return odd;
}

/** Members that hold a negative fill value in a field that is positive and larger still, such as -999 among pascals. */
function withNegativeFill(survey: FieldSurvey): Outliers | undefined {
  const hasFill = (member: number): boolean => survey.least[member] < 0 && isNines(survey.least[member]);
  const members = survey.present().filter(hasFill);
  const usual = survey.rangeOf(survey.present().filter((member) => !hasFill(member)));
  if (members.length === 0 || !(usual[0] <= usual[1])) return undefined;
  const value = survey.least[members[0]];
  return value < 10 * Math.min(usual[0], 0) ? { members, value, usual, kind: "fill" } : undefined;
}

/** A member that lies wholly and far below a narrow field, as degrees Celsius do among kelvins. */
function wholeMemberApart(survey: FieldSurvey): Outliers | undefined {
  const present = survey.present();
  if (present.length < 3 || survey.size < ENOUGH_VALUES) return undefined;
  const middle = present.map((member) => survey.least[member]).sort((left, right) => left - right)[present.length >> 1];
  const isApart = (member: number): boolean => survey.greatest[member] < middle / 2 && survey.extremeOf(member) !== 0;
  const members = present.filter(isApart);
  const usual = survey.rangeOf(present.filter((member) => !isApart(member)));
  if (members.length === 0 || !isNarrow(usual) || usual[0] < 0) return undefined;
  return { members, value: survey.greatest[members[0]], usual, kind: "odd" };
}

export function outliersOf(survey: FieldSurvey): Outliers | undefined {
  return withNegativeFill(survey) ?? aboveGap(survey) ?? wholeMemberApart(survey);
}
