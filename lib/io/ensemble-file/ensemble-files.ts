import { statSync } from "node:fs";
import { checkEnsembleFits, type Ensemble } from "../../core/ensemble.js";
import { refuse, refuseFile, refuseLength } from "../../core/errors.js";
import { listMembers } from "../../core/members/review.js";
import { sharedFillOf } from "../../core/members/wild.js";
import { type GriddedField, sizeOfFields } from "../../core/state/fields.js";
import { plural } from "../../core/words.js";
import { NetcdfFile } from "../netcdf/netcdf-file.js";
import { type MemberFile, readLayout } from "./layout.js";
import { checkLimit } from "./limits.js";
import { matchFields } from "./matching.js";
import { emptyMembersOf, memberNamer, refuseEmptyMembers, reviewFiles, withoutMembers } from "./member-checks.js";
import { outputPathsFor, renumberingNote } from "./output-paths.js";
import { type Gaps, readMembers } from "./read-members.js";
import { type EnsembleFileOptions, Selection } from "./selection.js";
import { type Destination, keepIn, keepNothing, type RemoteEnsemble, type Share } from "./share.js";
import { SlabBuffer } from "./slabs.js";
import { commonTime, type EnsembleTimes, type TimeAxis } from "./times.js";
import { type OutputExtras, writeMembers } from "./write-members.js";

export type { EnsembleFileOptions, EnsembleTimes, OutputExtras };

/** An ensemble in one NetCDF file with a member dimension, or in one file a member. None is kept open. */
export class EnsembleFiles {
  /** Without any that are left out. */
  members: number;
  readonly size: number;
  /** Fields on one grid share the grid object. `masked` describes the time that was read last. */
  readonly fields: readonly GriddedField[];
  /** The time axis or scalar time, unless the members differ in time. */
  readonly times: EnsembleTimes | undefined;
  /** Why there are no `times`, if the files seem to have some. */
  readonly timeFault: string | undefined;

  private files: MemberFile[] = [];
  private readonly stamps = new Map<string, string>();
  private readonly timeAxis: TimeAxis | undefined;
  private readonly noted: Set<string>;
  /** At the selected time, which is the one written, whatever has been read since. */
  private gaps: readonly Gaps[] | undefined;
  /** By field: the fill values that have been found but are not declared. */
  private readonly undeclared: number[][];

  /** Reads headers and coordinates only. The ensemble must fit in memory once it is divided among `ranks`. */
  static open(paths: readonly string[], options: EnsembleFileOptions = {}, ranks = 1): EnsembleFiles {
    if (paths.length === 0) refuse("no ensemble file was given");
    checkLimit(paths[0], "members", paths.length);
    return new EnsembleFiles(paths, options, ranks);
  }

  private constructor(
    private readonly paths: readonly string[],
    private readonly options: EnsembleFileOptions,
    ranks: number,
  ) {
    const first = describe(paths[0], options, paths.length === 1);
    this.fields = first.layout.fields;
    this.size = sizeOfFields(this.fields);
    this.undeclared = this.fields.map(() => []);
    this.noted = new Set(first.layout.notes);
    const fileTimes = [];
    this.members = 0;
    for (const [index, path] of paths.entries()) {
      const { selection, layout } = index === 0 ? first : describe(path, options, false);
      const stored =
        index === 0 ? layout.stored : matchFields({ fields: this.fields, source: paths[0] }, layout, selection);
      const numbers = Array.from({ length: selection.members }, (_, member) => this.members + member);
      this.files.push({ path, selection, stored, numbers });
      this.members += selection.members;
      this.stamps.set(path, stampOf(path));
      fileTimes.push({ path, time: layout.time });
    }
    checkDistinct(paths);
    checkLimit(paths[0], "members", this.members);
    checkEnsembleFits(this.members, Math.ceil(this.size / ranks));
    ({ axis: this.timeAxis, fault: this.timeFault } = commonTime(fileTimes, this.noted));
    this.times = this.timeAxis?.times;
  }

  /** What the user should be told. Reading and writing add to it. */
  get notes(): readonly string[] {
    return [...this.noted];
  }

  /** Reads the selected time through, to leave out the members that lack a whole field. Call it before `read`. */
  async leaveOutEmptyMembers(signal?: AbortSignal): Promise<void> {
    const { surveys } = await this.readInto(this.files, keepNothing(this.size), signal);
    const empty = [...new Set(surveys.flatMap(emptyMembersOf))].sort((left, right) => left - right);
    if (empty.length === 0) return;
    const found = `${empty.length} of ${this.members} members (${listMembers(empty, memberNamer(this.files))})`;
    if (this.members - empty.length < 2) {
      refuseFile(`${this.paths[0]}: an ensemble needs at least 2 members, but ${found} are empty`);
    }
    this.noted.add(`left out as empty, and copied unchanged: ${found}`);
    this.files = withoutMembers(this.files, new Set(empty));
    this.members -= empty.length;
  }

  /** Reads the selected time, or another of `times`, straight into the caller's ensemble, or its `share` of one. */
  async read(into: Ensemble, at: { timeIndex?: number; signal?: AbortSignal; share?: Share } = {}): Promise<void> {
    this.checkReady(into, at.share?.elements.length);
    const { timeIndex = this.times?.selected } = at;
    const isSelected = timeIndex === undefined || timeIndex === this.times?.selected;
    const files = isSelected ? this.files : this.filesAt(timeIndex);
    const { gaps, surveys } = await this.readInto(files, keepIn(into, at.share), at.signal);
    const advice = isSelected
      ? "Leave such members out with --skip-empty-members."
      : `That is at time number ${timeIndex}, and a 4D analysis needs each member at every time that it uses.`;
    refuseEmptyMembers(files, surveys, advice);
    const doubts = this.options.checkMembers === false ? [] : reviewFiles(files, surveys);
    for (const [index, field] of this.fields.entries()) field.masked = gaps[index].masked;
    if (!isSelected) return;
    this.gaps = gaps;
    for (const doubt of doubts) this.noted.add(doubt);
    for (const [index, { name, size }] of this.fields.entries()) {
      const { missingInSomeMembers: count, missingInAllMembers } = gaps[index];
      const cells = plural(count, "cell");
      if (count > 0) this.noted.add(`"${name}" has ${cells} missing in only some members, and analysed in none`);
      if (missingInAllMembers === size) this.noted.add(`"${name}" is missing everywhere`);
    }
  }

  /** One file; or, with a file a member, one each, from a folder or a name with {member} or {name} in it. */
  outputPaths(out: string): string[] {
    const warning = renumberingNote(this.paths, out);
    if (warning) this.noted.add(warning);
    return outputPathsFor(this.paths, out);
  }

  /** Writes a copy of each input with the analysis in place of the prior. The caller stages and renames `paths`. */
  async write(
    paths: readonly string[],
    analysis: Ensemble | RemoteEnsemble,
    extras: OutputExtras,
    signal?: AbortSignal,
  ): Promise<void> {
    this.checkReady(analysis);
    const { gaps } = this;
    if (gaps === undefined) refuse("read the ensemble before writing it");
    if (paths.length !== this.files.length || extras.fields.some(({ values }) => values.length !== this.size)) {
      refuseLength(`expected ${this.files.length} output paths, and ${this.size} values in each extra field`);
    }
    const fields = this.fields.map((field, index) => ({ ...field, masked: gaps[index].masked }));
    const job = { fields, analysis, extras, signal, buffer: new SlabBuffer(), notes: this.noted };
    for (const [index, file] of this.files.entries()) await writeMembers(paths[index], file, job);
  }

  /** A fill value that all members share without declaring it shows only once they are read, so they are read again. */
  private async readInto(files: readonly MemberFile[], destination: Destination, signal: AbortSignal | undefined) {
    const { fields, members, undeclared } = this;
    for (;;) {
      const read = await readMembers({ files, fields, members, undeclared, signal }, destination);
      if (this.options.checkMembers === false) return read;
      let isComplete = true;
      for (const [index, survey] of read.surveys.entries()) {
        const fill = sharedFillOf(survey);
        if (fill === undefined || undeclared[index].includes(fill)) continue;
        if (files.some(({ stored }) => stored[index].coding.packed)) continue;
        undeclared[index].push(fill);
        isComplete = false;
        const value = Math.abs(fill) < 1e6 ? Number(fill.toPrecision(7)) : Number(fill.toPrecision(7)).toExponential();
        this.noted.add(
          `${survey.name} holds ${value} in every member, which is taken as missing though not declared so`,
        );
      }
      if (isComplete) return read;
    }
  }

  private filesAt(timeIndex: number): MemberFile[] {
    const dimension = this.timeAxis?.dimension;
    if (dimension === undefined) refuse(`${this.paths[0]}: there is no time number ${timeIndex}`);
    const options = { ...this.options, select: { ...this.options.select, [dimension]: timeIndex } };
    // Coordinates may have a time dimension too, as in a moving nest, so they are compared again.
    const expected = { fields: this.fields, source: "the selected time" };
    return this.files.map((file) => {
      const { selection, layout } = describe(file.path, options, false);
      return { ...file, selection, stored: matchFields(expected, layout, selection) };
    });
  }

  private checkReady(ensemble: Ensemble | RemoteEnsemble, expectedSize = this.size): void {
    const { members, size } = ensemble;
    if (
      members !== this.members ||
      size !== expectedSize ||
      ("values" in ensemble && ensemble.values.length !== members * size)
    ) {
      refuseLength(`the files hold ${this.members} members of ${expectedSize} values, not ${members} of ${size}`);
    }
    const changed = this.paths.find((path) => stampOf(path) !== this.stamps.get(path));
    if (changed !== undefined) refuseFile(`${changed}: it changed after it was opened`);
  }
}

function describe(path: string, options: EnsembleFileOptions, isOnlyFile: boolean) {
  using file = NetcdfFile.open(path);
  const selection = new Selection(file, options);
  checkLimit(path, "members", selection.members);
  if (isOnlyFile) checkHasMembers(selection);
  return { selection, layout: readLayout(selection, options.variables) };
}

function checkHasMembers(selection: Selection): void {
  if (selection.members >= 2) return;
  const { memberDimension, file } = selection;
  const dimensions = file.header.dimensions.map(({ name, length }) => `${name} (${length})`).join(", ");
  const cause =
    memberDimension === undefined
      ? `no dimension is known to count members. Name one of ${dimensions} with --member-dim, or give one file a member.`
      : `an ensemble needs at least 2 members, but "${memberDimension}" has length ${selection.members}`;
  throw selection.error(cause);
}

function stampOf(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return `${status?.size} ${status?.mtimeMs}`;
}

/** A member given twice would shrink the spread unnoticed. */
function checkDistinct(paths: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const { dev, ino } = statSync(path, { bigint: true });
    const earlier = seen.get(`${dev} ${ino}`);
    if (earlier !== undefined) refuse(`${path} is the same file as ${earlier}`);
    seen.set(`${dev} ${ino}`, path);
  }
}
