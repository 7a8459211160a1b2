/** One rank's part of the ensemble, and the exchanges that stand in for the rest. */

import { type Ensemble, memberOf, sharedEnsemble, singleMember } from "../../core/ensemble.js";
import { throwIfAborted } from "../../core/errors.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { StateLocations } from "../../core/locations.js";
import type { GriddedField } from "../../core/state/fields.js";
import type { EnsembleFiles, OutputExtras } from "../../io/ensemble-file/ensemble-files.js";
import { spanOf } from "../../io/ensemble-file/share.js";
import { forEachRun, type Placement, SlabBuffer } from "../../io/ensemble-file/slabs.js";
import type { Slab } from "../../io/netcdf/netcdf-file.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { type Division, ownerOf, pointOf } from "./division.js";
import type { HeldField, Holding } from "./holding.js";
import type { Settings } from "./options.js";

const NOTHING = new Float64Array(0);

/** Calls `visit` for each wanted value, in an order that is the same on every rank. */
type Wanted = (visit: (element: number, member: number) => void) => void;

/** What rank 0 asks for next as it writes. Nothing means that it has finished. */
type Request = { slab: Slab; placement: Placement } | undefined;

/** The same products, from a state that is cut down to the elements that the matrix reads. */
function compacted(matrix: SparseMatrix): { matrix: SparseMatrix; elements: Int32Array } {
  const elements = matrix.columns.toSorted().filter((element, index, all) => element !== all[index - 1]);
  const indexOf = (element: number): number => {
    let [low, high] = [0, elements.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (elements[middle] < element) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return { matrix: { ...matrix, columns: matrix.columns.map(indexOf) }, elements };
}

export class RankHolding implements Holding {
  readonly ensemble: Ensemble;
  /** Kept between exchanges, so that memory does not wait on the garbage collector. */
  #transit = NOTHING;

  constructor(
    private readonly files: EnsembleFiles,
    private readonly allLocations: StateLocations,
    private readonly division: Division,
    private readonly communicator: Communicator,
    private readonly settings: Settings,
  ) {
    this.ensemble = sharedEnsemble(files.members, division.elements.length);
  }

  /** Other ranks' points stay, with no elements, so that the filter forms the same tiles as one process does. */
  locations(): StateLocations {
    const { allLocations, division } = this;
    return { ...allLocations, pointOfElement: division.elements.map((element) => pointOf(allLocations, element)) };
  }

  partOf(field: GriddedField): HeldField {
    const { offset, size } = spanOf(this.division, field);
    const { masked } = field;
    const elements = this.division.elements.subarray(offset, offset + size);
    return { offset, size, masked: masked && Uint8Array.from(elements, (element) => masked[element - field.offset]) };
  }

  read(timeIndex?: number): Promise<void> {
    return this.files.read(this.ensemble, { timeIndex, signal: this.settings.signal, share: this.division });
  }

  /** Values travel rather than partial sums, whose rounding would depend on the division. */
  async multiply(whole: SparseMatrix, states: Ensemble, into: Ensemble): Promise<void> {
    const { matrix, elements } = compacted(whole);
    const values = new Float64Array(elements.length);
    for (let member = 0; member < states.members; member++) {
      const wanted: Wanted = (visit) => {
        for (const element of elements) visit(element, member);
      };
      await this.#collect(states, wanted, "every rank", values);
      const predictions = singleMember(memberOf(into, member));
      await this.settings.backend.ensembles.multiplySparse(matrix, singleMember(values), predictions);
    }
  }

  firstMember(): Promise<Float64Array> {
    return this.#whole(memberOf(this.ensemble, 0), "every rank");
  }

  async total(counts: readonly number[]): Promise<number[]> {
    const all = await this.communicator.allGather(Float64Array.from(counts));
    return counts.map((_, index) => all.reduce((sum, each) => sum + each[index], 0));
  }

  /** Rank 0 writes the slabs that one process would, in the same order, and asks the others for each in turn. */
  async write(paths: readonly string[], extras: OutputExtras): Promise<void> {
    const { files, communicator, settings } = this;
    const fields = [];
    for (const { suffix, values } of extras.fields)
      fields.push({ suffix, values: await this.#whole(values, "rank 0") });
    if (communicator.rank > 0) {
      for (let request = await this.#announce(); request; request = await this.#announce()) {
        await this.#collectSlab(request.slab, request.placement, NOTHING);
      }
      return;
    }
    const buffer = new SlabBuffer();
    const fetch = async (slab: Slab, placement: Placement): Promise<Float64Array> => {
      await this.#announce({ slab, placement });
      return this.#collectSlab(slab, placement, buffer.sizedFor(slab));
    };
    await files.write(
      paths,
      { members: files.members, size: files.size, fetch },
      { ...extras, fields },
      settings.signal,
    );
    await this.#announce();
  }

  /** Gives every rank the request of rank 0. */
  async #announce(request?: Request): Promise<Request> {
    const [bytes] = await this.communicator.allGather(Float64Array.from(Buffer.from(JSON.stringify(request) ?? "")));
    return bytes.length > 0 ? JSON.parse(Buffer.from(Uint8Array.from(bytes)).toString()) : undefined;
  }

  #collectSlab(slab: Slab, placement: Placement, into: Float64Array): Promise<Float64Array> {
    const { size } = this.files;
    const wanted: Wanted = (visit) =>
      forEachRun(slab, placement, ({ length, value, valueStep, cellStep }) => {
        const [element, member, memberStep] = [value % size, Math.floor(value / size), (valueStep - cellStep) / size];
        for (let step = 0; step < length; step++) visit(element + step * cellStep, member + step * memberStep);
      });
    return this.#collect(this.ensemble, wanted, "rank 0", into);
  }

  /** One whole state from the ranks' parts of it, a field at a time. It is empty on a rank that is not sent it. */
  async #whole(part: Float64Array, to: "rank 0" | "every rank"): Promise<Float64Array> {
    const whole = to === "every rank" || this.communicator.rank === 0 ? new Float64Array(this.files.size) : NOTHING;
    for (const { offset, size } of this.files.fields) {
      const wanted: Wanted = (visit) => {
        for (let element = offset; element < offset + size; element++) visit(element, 0);
      };
      await this.#collect(singleMember(part), wanted, to, whole.subarray(offset, offset + size));
    }
    return whole;
  }

  /** Fills `into` with the wanted values of `states`, from whichever ranks hold them. */
  async #collect(states: Ensemble, wanted: Wanted, to: "rank 0" | "every rank", into: Float64Array) {
    const { division, communicator } = this;
    const { rank } = communicator;
    throwIfAborted(this.settings.signal);
    const receives = (other: number): boolean => to === "every rank" || other === 0;
    const counts: number[] = new Array(communicator.size).fill(0);
    wanted((element) => counts[ownerOf(division, element)]++);
    const parts = this.#partsOf(counts.map((count, other) => (other === rank || receives(rank) ? count : 0)));
    const own = parts[rank];
    let filled = 0;
    wanted((element, member) => {
      const slot = division.slots[element];
      if (slot >= 0) own[filled++] = states.values[member * states.size + slot];
    });
    await communicator.allToAll(
      parts.map((_, other) => (other !== rank && receives(other) ? own : NOTHING)),
      parts.map((part, other) => (other === rank ? NOTHING : part)),
    );
    if (!receives(rank)) return into;
    const taken = counts.map(() => 0);
    let position = 0;
    wanted((element) => {
      const owner = ownerOf(division, element);
      into[position++] = parts[owner][taken[owner]++];
    });
    return into;
  }

  #partsOf(lengths: readonly number[]): Float64Array[] {
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (total > this.#transit.length) this.#transit = new Float64Array(total);
    let end = 0;
    return lengths.map((length) => {
      end += length;
      return this.#transit.subarray(end - length, end);
    });
  }
}
