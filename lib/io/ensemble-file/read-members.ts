import { refuseFile } from "../../core/errors.js";
import { FieldSurvey } from "../../core/members/survey.js";
import type { GriddedField } from "../../core/state/fields.js";
import { decodeValues } from "../cf/values.js";
import { NetcdfFile } from "../netcdf/netcdf-file.js";
import type { MemberFile } from "./layout.js";
import { memberNamer } from "./member-checks.js";
import { fieldSlabs } from "./placement.js";
import type { Destination } from "./share.js";
import { forEachRun, type Run, SlabBuffer } from "./slabs.js";

/** The missing cells of one field. */
export interface Gaps {
  /** 1 where any member is missing; undefined if none is anywhere. */
  readonly masked: Uint8Array | undefined;
  readonly missingInSomeMembers: number;
  readonly missingInAllMembers: number;
}

const [SEEN_MISSING, SEEN_PRESENT] = [1, 2];

export interface Reading {
  readonly files: readonly MemberFile[];
  readonly fields: readonly GriddedField[];
  readonly members: number;
  /** By field: stored numbers that mean "missing" although the files do not say so. */
  readonly undeclared: readonly (readonly number[])[];
  readonly signal?: AbortSignal;
}

/**
 * Fills the destination, with 0 in every member wherever one is missing. Files are open one at a time, however many.
 * Every value is seen and surveyed, whether or not the destination keeps it.
 */
export async function readMembers(
  reading: Reading,
  destination: Destination,
): Promise<{ gaps: Gaps[]; surveys: FieldSurvey[] }> {
  const { files, fields, members, undeclared, signal } = reading;
  const { stateSize } = destination;
  const buffer = new SlabBuffer();
  const seen = fields.map((field) => new Uint8Array(field.size));
  const surveys = fields.map(({ name, size }) => new FieldSurvey(`"${name}"`, size, members));

  const readField = async (input: NetcdfFile, file: MemberFile, index: number): Promise<void> => {
    const { variable, coding: declared } = file.stored[index];
    const coding = { ...declared, missing: [...declared.missing, ...undeclared[index]] };
    for await (const { slab, source, placement } of fieldSlabs(file, index, fields[index], stateSize, signal)) {
      if (placement === undefined) continue;
      const values = decodeValues(input.read(variable.name, source, buffer.sizedFor(slab)), coding);
      forEachRun(slab, placement, (run) => {
        destination.keep(values, run, fields[index]);
        survey(values, run, stateSize, surveys[index]);
        if (!markSeen(values, run, seen[index])) refuseInfinite(files, surveys[index]);
      });
    }
  };
  for (const file of files) {
    using input = NetcdfFile.open(file.path);
    for (const index of fields.keys()) await readField(input, file, index);
  }
  return { gaps: fields.map((field, index) => closeGaps(members, field, seen[index], destination)), surveys };
}

/** A run goes either through one member's cells or through one cell's members. */
function survey(values: Float64Array, run: Readonly<Run>, stateSize: number, into: FieldSurvey): void {
  const { position, length, cell, cellStep } = run;
  const member = Math.floor(run.value / stateSize);
  if (cellStep > 0) into.add(member, values, position, length, cell, cellStep);
  else for (let step = 0; step < length; step++) into.add(member + step, values, position + step, 1, cell);
}

function refuseInfinite(files: readonly MemberFile[], field: FieldSurvey): never {
  const [member] = field.present().filter((each) => !Number.isFinite(field.extremeOf(each)));
  const path = files.length === 1 ? `${files[0].path}: ` : "";
  refuseFile(`${path}${field.name} holds an infinite value in ${memberNamer(files)(member)}`);
}

/** False on meeting an infinite value. */
function markSeen(values: Float64Array, run: Readonly<Run>, seen: Uint8Array): boolean {
  const { position, length, cell, cellStep } = run;
  for (let step = 0; step < length; step++) {
    const number = values[position + step];
    if (Number.isFinite(number)) seen[cell + step * cellStep] |= SEEN_PRESENT;
    else if (Number.isNaN(number)) seen[cell + step * cellStep] |= SEEN_MISSING;
    else return false;
  }
  return true;
}

/** Turns `seen` into the mask, and the missing cells into zeros. */
function closeGaps(members: number, field: GriddedField, seen: Uint8Array, into: Destination): Gaps {
  let missingInSomeMembers = 0;
  let missingInAllMembers = 0;
  for (let cell = 0; cell < seen.length; cell++) {
    if (seen[cell] === SEEN_MISSING) missingInAllMembers++;
    else if (seen[cell] !== SEEN_PRESENT) missingInSomeMembers++;
    seen[cell] &= SEEN_MISSING;
  }
  const masked = missingInSomeMembers + missingInAllMembers > 0 ? seen : undefined;
  if (masked) for (let member = 0; member < members; member++) into.zeroMasked(member, field, masked);
  return { masked, missingInSomeMembers, missingInAllMembers };
}
