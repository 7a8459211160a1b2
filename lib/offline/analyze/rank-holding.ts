/** One rank's part of an ensemble in files. */

import { type Ensemble, memberOf, sharedEnsemble, singleMember } from "../../core/ensemble.js";
import { throwIfAborted } from "../../core/errors.js";
import type { StateLocations } from "../../core/locations.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { forEachRun, type Placement, SlabBuffer } from "../../io/ensemble-file/slabs.js";
import type { Slab } from "../../io/netcdf/netcdf-file.js";
import type { Columns, Wanted } from "../../parallel/columns/columns.js";
import { multiplyAcross } from "../../parallel/columns/member-batches.js";
import { gatherJson, NOTHING } from "../../parallel/ranks/communicator.js";
import type { Holding } from "./holding.js";
import type { Settings } from "./options.js";

/** What rank 0 asks for next as it writes. */
interface Request {
  readonly slab: Slab;
  readonly placement: Placement;
}

/** The values of a slab, in the file's order. */
function valuesOf({ slab, placement }: Request, size: number): Wanted {
  return (visit) =>
    forEachRun(slab, placement, ({ length, value, valueStep, cellStep }) => {
      const [element, member, memberStep] = [value % size, Math.floor(value / size), (valueStep - cellStep) / size];
      for (let step = 0; step < length; step++) visit(element + step * cellStep, member + step * memberStep);
    });
}

/** One whole state on the first `ranks` ranks, gathered a field at a time. It is empty on the others. */
async function wholeState({ size, fields }: EnsembleFiles, columns: Columns, part: Float64Array, ranks: number) {
  const whole = columns.communicator.rank < ranks ? new Float64Array(size) : NOTHING;
  for (const { offset, size } of fields) {
    const elements = { start: offset, end: offset + size };
    const boxOf = (rank: number) => ({ members: { start: 0, end: rank < ranks ? 1 : 0 }, elements });
    await columns.gather(singleMember(part), boxOf, whole.subarray(offset));
  }
  return whole;
}

/** Rank 0 writes the slabs that one process would, in the same order, and asks the others for each in turn. */
function writerOf(files: EnsembleFiles, columns: Columns, held: Ensemble, signal?: AbortSignal): Holding["write"] {
  const { members, size } = files;
  const buffer = new SlabBuffer();
  /** False once rank 0 asks for nothing, having finished. */
  const exchange = async (own?: Request, into: Float64Array = NOTHING): Promise<boolean> => {
    throwIfAborted(signal);
    const [request] = await gatherJson(columns.communicator, own);
    if (request) await columns.collect(held, valuesOf(request, size), into);
    return request !== undefined;
  };
  const fetch = async (slab: Slab, placement: Placement): Promise<Float64Array> => {
    const values = buffer.sizedFor(slab);
    await exchange({ slab, placement }, values);
    return values;
  };
  return async (paths, extras) => {
    const fields = [];
    for (const { suffix, values } of extras.fields)
      fields.push({ suffix, values: await wholeState(files, columns, values, 1) });
    if (columns.communicator.rank === 0)
      await files.write(paths, { members, size, fetch }, { ...extras, fields }, signal);
    while (await exchange());
  };
}

export function rankHolding(
  files: EnsembleFiles,
  locations: StateLocations,
  columns: Columns,
  { backend, signal }: Settings,
): Holding {
  const { communicator } = columns;
  const ensemble = sharedEnsemble(files.members, columns.elements.length);
  return {
    ensemble,
    locations: () => columns.narrow(locations),
    partOf({ offset, size, masked }) {
      const { start, end } = columns.span({ start: offset, end: offset + size });
      const own = masked && Uint8Array.from(columns.elements.subarray(start, end), (each) => masked[each - offset]);
      return { offset: start, size: end - start, masked: own };
    },
    read: (timeIndex) => files.read(ensemble, { timeIndex, signal, share: columns }),
    multiply: (matrix, held, into) => multiplyAcross(columns, backend, { matrix, held, into }),
    firstMember: () => wholeState(files, columns, memberOf(ensemble, 0), communicator.size),
    async total(counts) {
      const all = await gatherJson(communicator, counts);
      return counts.map((_, index) => all.reduce((sum, each) => sum + each[index], 0));
    },
    write: writerOf(files, columns, ensemble, signal),
  };
}
