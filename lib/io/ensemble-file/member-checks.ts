/** What is wrong with whole members of an ensemble in files, and how they are named. */
import { refuseFile } from "../../core/errors.js";
import { listMembers, reviewMembers } from "../../core/members/review.js";
import type { FieldSurvey } from "../../core/members/survey.js";
import type { MemberFile } from "./layout.js";

/** Names a member of the ensemble by its place in the files. */
export function memberNamer(files: readonly MemberFile[]): (member: number) => string {
  return (member) => {
    const file = files.find(({ numbers }) => numbers.includes(member)) ?? files[0];
    const { path, selection } = file;
    if (selection.members === 1) return path;
    return `member ${file.numbers.indexOf(member)}${files.length > 1 ? ` of ${path}` : ""}`;
  };
}

/** Begins a message about members. */
function origin(files: readonly MemberFile[]): string {
  const counting = files.some(({ selection }) => selection.members > 1) ? "(members count from 0) " : "";
  return files.length > 1 ? counting : `${files[0].path} ${counting}`.replace(/ $/, ": ");
}

/** The members that have no value in a field in which others have some. */
export function emptyMembersOf(survey: FieldSurvey): number[] {
  const empty = [...survey.least.keys()].filter((member) => survey.isEmpty(member));
  return empty.length < survey.least.length ? empty : [];
}

/** One member that was never written would otherwise mask the whole field. */
export function refuseEmptyMembers(
  files: readonly MemberFile[],
  surveys: readonly FieldSurvey[],
  advice: string,
): void {
  for (const survey of surveys) {
    const empty = emptyMembersOf(survey);
    if (empty.length === 0) continue;
    const count = `${empty.length} of ${survey.least.length} members ${empty.length > 1 ? "are" : "is"} empty`;
    const cause = `${survey.name} is missing everywhere in ${listMembers(empty, memberNamer(files))}`;
    refuseFile(`${origin(files)}${count}: ${cause}. ${advice}`);
  }
}

/** The same files with `leftOut` no longer counted among the members. */
export function withoutMembers(files: readonly MemberFile[], leftOut: ReadonlySet<number>): MemberFile[] {
  let next = 0;
  return files.map((file) => ({
    ...file,
    numbers: file.numbers.map((member) => (member === undefined || leftOut.has(member) ? undefined : next++)),
  }));
}

/** Refuses a wild member, and returns notes on doubtful ones. */
export function reviewFiles(files: readonly MemberFile[], surveys: readonly FieldSurvey[]): string[] {
  const advice = "Declare it as missing_value, or mend the member. If the value is right, give --no-member-check.";
  return reviewMembers(surveys, { origin: origin(files), nameOf: memberNamer(files), advice });
}
