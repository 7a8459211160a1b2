import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import type { GriddedField } from "../../core/state/fields.js";
import { decodeValues, FLOAT_FILL } from "../cf/values.js";
import { type Header, NetcdfFile, type Slab, type Variable } from "../netcdf/netcdf-file.js";
import { isStale } from "./choose-variables.js";
import type { MemberFile } from "./layout.js";
import { outputHeader } from "./output-header.js";
import {
  type AnalysedVariable,
  analysedVariable,
  type Range,
  type Statistic,
  statisticVariable,
} from "./output-variables.js";
import { fieldSlabs } from "./placement.js";
import { quoted, type Selection } from "./selection.js";
import type { RemoteEnsemble } from "./share.js";
import { forEachRun, type Placement, type Run, type SlabBuffer, shifted, slabsOf } from "./slabs.js";

export interface OutputExtras {
  /** Each has the length of one member. */
  readonly fields: readonly { readonly suffix: Statistic; readonly values: Float64Array }[];
  readonly history: string;
}

/** What all of an ensemble's output files share. */
export interface WriteJob {
  readonly fields: readonly GriddedField[];
  readonly analysis: Ensemble | RemoteEnsemble;
  readonly extras: OutputExtras;
  readonly buffer: SlabBuffer;
  readonly signal: AbortSignal | undefined;
  readonly notes: Set<string>;
}

interface Transfer extends WriteJob {
  readonly file: MemberFile;
  readonly source: NetcdfFile;
  readonly target: NetcdfFile;
}

interface StatisticOutput {
  readonly variable: Variable;
  readonly index: number;
  readonly values: Float64Array;
}

/** Writes the copy of one input file in which its members are analysed. */
export async function writeMembers(path: string, file: MemberFile, job: WriteJob): Promise<void> {
  const { selection } = file;
  const source = NetcdfFile.open(file.path);
  let target: NetcdfFile | undefined;
  try {
    const analysed: AnalysedVariable[] = [];
    for (const [index, stored] of file.stored.entries()) {
      analysed.push(analysedVariable(stored, await rangeOf(source, file, index, job), file.path));
    }
    const kept = source.header.variables.filter((variable) => !isStale(variable, job.fields));
    const statistics = planStatistics(selection, kept, analysed, job);
    const indexOf = ({ name }: Variable): number => job.fields.findIndex((field) => field.name === name);
    const variables = kept.map((variable) => analysed[indexOf(variable)]?.variable ?? variable);
    const added = statistics.map((one) => one.variable);
    const header = outputHeader(selection, [...variables, ...added], job.extras.history);
    for (const note of describeChanges(source.header, header)) job.notes.add(note);
    target = NetcdfFile.create(path, header);
    const transfer = { ...job, file, source, target };
    for (const variable of variables) {
      const index = indexOf(variable);
      await (index < 0 ? copyVariable(variable, transfer) : writeField(analysed[index], index, transfer));
    }
    for (const statistic of statistics) await writeStatistic(statistic, transfer);
  } finally {
    source.close();
    target?.close();
  }
}

/** How the output differs from the input in ways that the user did not ask for. */
function describeChanges(input: Header, output: Header): string[] {
  const notes = [];
  if (output.format !== input.format) {
    notes.push(`the output is too large for the ${input.format} format, and is ${output.format}`);
  }
  const written = new Set(output.variables.map(({ name }) => name));
  const dropped = input.variables.map(({ name }) => name).filter((name) => !written.has(name));
  if (dropped.length > 0) notes.push(`left out, as true only of an earlier analysis: ${quoted(dropped)}`);
  const filters = new Set(input.variables.flatMap(({ otherCompression = [] }) => otherCompression));
  if (filters.size > 0) notes.push(`the output is compressed with deflate in place of ${[...filters].join(" and ")}`);
  return notes;
}

/** Visits a slab's runs, each with the array in which its `value` finds the analysis. */
async function forEachAnalysedRun(
  analysis: Ensemble | RemoteEnsemble,
  slab: Slab,
  placement: Placement,
  visit: (run: Readonly<Run>, state: Float64Array) => void,
): Promise<void> {
  if ("values" in analysis) return forEachRun(slab, placement, (run) => visit(run, analysis.values));
  const fetched = await analysis.fetch(slab, placement);
  forEachRun(slab, placement, (run) => visit({ ...run, value: run.position, valueStep: 1 }, fetched));
}

/** The range of what will be written, which takes in the prior's values at masked cells. Refuses what cannot be stored. */
async function rangeOf(input: NetcdfFile, file: MemberFile, index: number, job: WriteJob): Promise<Range> {
  const { variable, coding } = file.stored[index];
  const field = job.fields[index];
  const range = Float64Array.of(Infinity, -Infinity);
  for await (const { slab, source, placement } of fieldSlabs(file, index, field, job.analysis.size, job.signal)) {
    const needsPrior = (field.masked !== undefined || !placement) && variable.attributes.has("actual_range");
    const prior = needsPrior
      ? decodeValues(input.read(variable.name, source, job.buffer.sizedFor(slab)), coding)
      : undefined;
    if (placement) {
      await forEachAnalysedRun(job.analysis, slab, placement, (run, state) =>
        widen(range, run, state, field.masked, prior),
      );
    } else {
      for (const value of prior ?? [])
        if (!Number.isNaN(value)) range.set([Math.min(range[0], value), Math.max(range[1], value)]);
    }
  }
  const [least, greatest] = range;
  const round = variable.type === "float" && !coding.packed ? Math.fround : Number;
  if (least === Infinity && greatest === -Infinity) return [least, greatest];
  if (Number.isFinite(round(least)) && Number.isFinite(round(greatest))) return [least, greatest];
  throw new EnsdaError("ENSDA_NOT_FINITE", `the analysis of "${field.name}" is not finite, or too large to store`);
}

function widen(
  range: Float64Array,
  run: Readonly<Run>,
  state: Float64Array,
  masked?: Uint8Array,
  prior?: Float64Array,
): void {
  let least = range[0];
  let greatest = range[1];
  for (let step = 0; step < run.length; step++) {
    const isMasked = masked !== undefined && masked[run.cell + step * run.cellStep] === 1;
    const value = isMasked ? (prior?.[run.position + step] ?? Number.NaN) : state[run.value + step * run.valueStep];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (!isMasked && Number.isNaN(value)) greatest = Infinity;
  }
  range[0] = least;
  range[1] = greatest;
}

/** A name that is taken by one of the `kept` variables gets a number. */
function planStatistics(
  selection: Selection,
  kept: readonly Variable[],
  analysed: readonly AnalysedVariable[],
  job: WriteJob,
): StatisticOutput[] {
  const taken = new Set([...kept, ...selection.file.header.dimensions].map(({ name }) => name));
  return analysed.flatMap(({ variable }, index) =>
    job.extras.fields.map(({ suffix, values }) => {
      const usual = `${variable.name}_${suffix}`;
      let name = usual;
      for (let number = 2; taken.has(name); number++) name = `${usual}_${number}`;
      if (name !== usual) job.notes.add(`the input already has "${usual}", so the new ${suffix} is "${name}"`);
      taken.add(name);
      return { variable: statisticVariable(selection, variable, suffix, name), index, values };
    }),
  );
}

async function copyVariable(variable: Variable, { file, source, target, signal }: Transfer): Promise<void> {
  const whole = file.selection.slabOf(variable);
  for await (const slab of slabsOf(whole.count, variable.chunks, signal)) {
    target.copyFrom(source, variable.name, shifted(slab, whole.start), slab);
  }
}

async function writeField(output: AnalysedVariable, index: number, transfer: Transfer): Promise<void> {
  const { file, analysis, buffer, signal } = transfer;
  const { variable, coding } = file.stored[index];
  const field = transfer.fields[index];
  const isSingle = output.variable.type === "float";
  const declared = output.variable.attributes.has("_FillValue") ? output.markers[0] : output.markers.at(-1);
  for await (const { slab, source, target, placement } of fieldSlabs(file, index, field, analysis.size, signal)) {
    const values = buffer.sizedFor(slab);
    // Masked cells and members that are left out keep what they had, so the analysis is laid over the input.
    if (field.masked !== undefined || !placement) {
      transfer.source.read(variable.name, source, values);
      if (output.recoded) replaceNaN(decodeValues(values, coding), declared ?? Number.NaN);
    }
    if (placement) {
      await forEachAnalysedRun(analysis, slab, placement, (run, state) =>
        gather(state, run, values, field.masked, output.markers, isSingle),
      );
    }
    transfer.target.write(variable.name, values, target);
  }
}

async function writeStatistic({ variable, index, values: state }: StatisticOutput, transfer: Transfer): Promise<void> {
  const { file, target, buffer, signal } = transfer;
  const { offset, masked } = transfer.fields[index];
  const stored = file.stored[index];
  const strides = stored.cellStrides.filter((_, axis) =>
    variable.dimensions.includes(stored.variable.dimensions[axis]),
  );
  const placement = { cellStrides: strides, valueStrides: strides, origin: offset };
  for await (const slab of slabsOf(file.selection.slabOf(variable).count, variable.chunks, signal)) {
    const values = buffer.sizedFor(slab).fill(FLOAT_FILL);
    forEachRun(slab, placement, (run) => gather(state, run, values, masked, [], false));
    target.write(variable.name, values, slab);
  }
}

function replaceNaN(values: Float64Array, fill: number): void {
  for (let index = 0; index < values.length; index++) if (Number.isNaN(values[index])) values[index] = fill;
}

function gather(
  state: Float64Array,
  run: Readonly<Run>,
  into: Float64Array,
  masked: Uint8Array | undefined,
  markers: readonly number[],
  isSingle: boolean,
): void {
  const { position, length, cell, cellStep, value, valueStep } = run;
  for (let step = 0; step < length; step++) {
    if (masked !== undefined && masked[cell + step * cellStep] === 1) continue;
    const exact = state[value + step * valueStep];
    let stored = isSingle ? Math.fround(exact) : exact;
    // A value that lands on a marker, as a bound of 0 does where 0 means missing, is moved off it by a rounding error.
    for (let marker = 0; marker < markers.length; marker++) {
      if (stored === markers[marker]) stored = stored === 0 ? 2 ** -126 : stored * (1 + 2 ** (isSingle ? -23 : -52));
    }
    into[position + step] = stored;
  }
}
