/** Names the members of a user's ensemble that are wild, all zeros or copies. */
import { refuse } from "../errors.js";
import type { FieldSurvey } from "./survey.js";
import { type Outliers, outliersOf } from "./wild.js";

export interface Review {
  /** Such as "member 2" or "mem3.nc". */
  nameOf(member: number): string;
  /** Begins every message. */
  readonly origin: string;
  /** How to go on after a refusal. */
  readonly advice?: string;
  /** Whether a leap may yet be right, by evidence that the surveys lack. */
  excuses?(outliers: Outliers): boolean;
}

const MOST_NAMED = 5;

export function listMembers(members: readonly number[], nameOf: Review["nameOf"]): string {
  const names = members.slice(0, MOST_NAMED).map(nameOf);
  if (members.length > MOST_NAMED) names.push(`${members.length - MOST_NAMED} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

function rounded(value: number): string {
  const near = Number(value.toPrecision(6));
  return Math.abs(near) >= 1e6 ? near.toExponential().replace("e+", "e") : String(near);
}

function describe({ name }: FieldSurvey, { members, value, usual }: Outliers, { nameOf }: Review): string {
  const [first, ...rest] = members;
  const likewise =
    rest.length > 0 ? ` (${listMembers(rest, nameOf)} ${rest.length > 1 ? "are" : "is"} also far out)` : "";
  const range = `${rounded(usual[0])} to ${rounded(usual[1])}`;
  return `${name} holds ${rounded(value)} in ${nameOf(first)}${likewise}, while the other members range from ${range}`;
}

function judgeOutliers(survey: FieldSurvey, review: Review): string[] {
  const outliers = outliersOf(survey);
  if (outliers === undefined) return [];
  const found = describe(survey, outliers, review);
  if (outliers.kind === "odd" || (outliers.kind === "leap" && review.excuses?.(outliers))) return [found];
  const cause = "That is a fill value that is not declared, or a member that blew up.";
  refuse([`${review.origin}${found}.`, cause, review.advice].filter(Boolean).join(" "));
}

const isZero = ({ least, greatest }: FieldSurvey, member: number): boolean =>
  least[member] === 0 && greatest[member] === 0;

/** Zeros are nothing unusual where most members have them, nor in one field of several that is 0 in places anyway. */
function describeZeros(surveys: readonly FieldSurvey[], all: readonly number[], { nameOf }: Review): string[] {
  const isBlank = (member: number): boolean => surveys.every((one) => isZero(one, member) || one.isEmpty(member));
  const areFew = (members: readonly number[]): boolean => members.length > 0 && 2 * members.length <= all.length;
  const blank = all.filter(isBlank);
  const notes = areFew(blank) ? [`every value is 0 in ${listMembers(blank, nameOf)}`] : [];
  for (const survey of surveys) {
    const zeros = all.filter((member) => isZero(survey, member) && !isBlank(member));
    const [least, greatest] = survey.rangeOf(all.filter((member) => !isZero(survey, member)));
    if (areFew(zeros) && least !== 0 && greatest !== 0) {
      notes.push(`${survey.name} is 0 everywhere in ${listMembers(zeros, nameOf)}`);
    }
  }
  return notes;
}

function describeCopies(surveys: readonly FieldSurvey[], all: readonly number[], { nameOf }: Review): string[] {
  const groups = new Map<string, number[]>();
  for (const member of all) {
    // Dry members are alike without being copies.
    if (surveys.every((survey) => isZero(survey, member) || survey.isEmpty(member))) continue;
    const key = surveys
      .map(({ least, greatest, digests }) => [least[member], greatest[member], digests[member]])
      .join();
    const group = groups.get(key);
    if (group) group.push(member);
    else groups.set(key, [member]);
  }
  const repeated = [...groups.values()].filter((group) => group.length > 1);
  if (repeated[0]?.length === all.length) return [`all ${all.length} members are the same`];
  const notes = repeated.slice(0, MOST_NAMED).map(([first, ...copies]) => {
    return `${listMembers(copies, nameOf)} ${copies.length > 1 ? "are copies" : "is a copy"} of ${nameOf(first)}`;
  });
  return repeated.length > MOST_NAMED ? [...notes, `${repeated.length - MOST_NAMED} more members have copies`] : notes;
}

/** Throws if a member is wild. Otherwise returns what the user should be told. */
export function reviewMembers(surveys: readonly FieldSurvey[], review: Review): string[] {
  const all = [...(surveys[0]?.least.keys() ?? [])];
  if (all.length < 2) return [];
  return [
    ...surveys.flatMap((survey) => judgeOutliers(survey, review)),
    ...describeZeros(surveys, all, review),
    // In a state of one number, members may be equal by chance.
    ...(surveys.reduce((size, survey) => size + survey.size, 0) > 1 ? describeCopies(surveys, all, review) : []),
  ].map((note) => `${review.origin}${note}`);
}
