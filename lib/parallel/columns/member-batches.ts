import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import { type Communicator, type Range, shareOf } from "../ranks/communicator.js";

/** Small states go many at a time, so that an exchange is worth its latency. */
const LEAST_BATCH_VALUES = 2 ** 16;

/** Whole states of some of this rank's members. `first` is the number of the first in the whole ensemble. */
type Visitor = (states: Ensemble, first: number) => void | Promise<void>;

/**
 * The ensemble lives as columns: each rank has every member, at its own elements. Work that needs whole states gets
 * them here, a batch at a time, so that their memory does not grow with the ensemble.
 */
export class MemberBatches {
  readonly #batchMembers: number;
  readonly #rounds: number;
  readonly #states: Ensemble;
  /** The same values in transit, rank after rank. */
  readonly #packed: Float64Array;

  /** `width` is how many members a rank can advance at once, and must be the same on all. */
  constructor(
    private readonly communicator: Communicator,
    private readonly elements: readonly Int32Array[],
    private readonly members: number,
    width: number,
  ) {
    const size = elements.reduce((sum, { length }) => sum + length, 0);
    const largestShare = Math.ceil(members / communicator.size);
    this.#batchMembers = Math.min(largestShare, width * Math.ceil(LEAST_BATCH_VALUES / (width * size)));
    this.#rounds = Math.ceil(largestShare / this.#batchMembers);
    this.#states = sharedEnsemble(this.#batchMembers, size);
    this.#packed = new Float64Array(this.#states.values.length);
  }

  /** The members of each batch that this rank will be given. */
  get batches(): Range[] {
    const all = Array.from({ length: this.#rounds }, (_, round) => this.#batch(this.communicator.rank, round));
    return all.filter(({ start, end }) => end > start);
  }

  read(columns: Ensemble, visit: Visitor): Promise<void> {
    return this.#visit(columns, visit, false);
  }

  update(columns: Ensemble, visit: Visitor): Promise<void> {
    return this.#visit(columns, visit, true);
  }

  #batch(rank: number, round: number): Range {
    const share = shareOf(this.members, rank, this.communicator.size);
    const edge = (index: number): number => Math.min(share.end, share.start + index * this.#batchMembers);
    return { start: edge(round), end: edge(round + 1) };
  }

  async #visit(columns: Ensemble, visit: Visitor, returnsStates: boolean): Promise<void> {
    const { communicator } = this;
    const { size, values } = this.#states;
    for (let round = 0; round < this.#rounds; round++) {
      const { start, end } = this.#batch(communicator.rank, round);
      const states = { members: end - start, size, values: values.subarray(0, (end - start) * size) };
      const held = this.elements.map((_, rank) => {
        const batch = this.#batch(rank, round);
        return columns.values.subarray(batch.start * columns.size, batch.end * columns.size);
      });
      const parts = this.#parts(states.members);
      await communicator.allToAll(held, parts);
      for (const [rank, part] of parts.entries()) unpack(part, this.elements[rank], states);
      if (states.members > 0) await visit(states, start);
      if (!returnsStates) continue;
      for (const [rank, part] of parts.entries()) pack(states, this.elements[rank], part);
      await communicator.allToAll(parts, held);
    }
  }

  #parts(members: number): Float64Array[] {
    let end = 0;
    return this.elements.map(({ length }) => {
      end += members * length;
      return this.#packed.subarray(end - members * length, end);
    });
  }
}

function unpack(part: Float64Array, elements: Int32Array, { members, size, values }: Ensemble): void {
  for (let member = 0, at = 0; member < members; member++) {
    for (let index = 0; index < elements.length; index++) values[member * size + elements[index]] = part[at++];
  }
}

function pack({ members, size, values }: Ensemble, elements: Int32Array, part: Float64Array): void {
  for (let member = 0, at = 0; member < members; member++) {
    for (let index = 0; index < elements.length; index++) part[at++] = values[member * size + elements[index]];
  }
}
