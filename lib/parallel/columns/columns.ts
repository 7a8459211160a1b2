import type { Ensemble } from "../../core/ensemble.js";
import { pointOf, type StateLocations } from "../../core/locations.js";
import { type Communicator, NOTHING, type Range } from "../ranks/communicator.js";

/** Some members, at some elements of the whole state. */
export interface Box {
  readonly members: Range;
  readonly elements: Range;
}

/** Calls `visit` for each wanted value, in an order that is the same on every rank. */
export type Wanted = (visit: (element: number, member: number) => void) => void;

export function countBelow(sorted: Int32Array, limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

const lengthOf = ({ start, end }: Range): number => end - start;

/** Values on their way, rank after rank. It is kept between exchanges, so that memory does not wait on the collector. */
class Transit {
  #values = NOTHING;

  parts(lengths: readonly number[]): Float64Array[] {
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (total > this.#values.length) this.#values = new Float64Array(total);
    let end = 0;
    return lengths.map((length) => {
      end += length;
      return this.#values.subarray(end - length, end);
    });
  }
}

/**
 * A state divided among ranks. Each rank holds every member at its own elements, as an ordinary ensemble (`held`), and
 * reaches the rest through these exchanges, which all ranks must make together.
 */
export class Columns {
  /** This rank's, rising. */
  readonly elements: Int32Array;
  readonly #outgoing = new Transit();
  readonly #incoming = new Transit();

  /** `slots` has, for each element of the whole state, its index in what this rank holds, or −1 − the rank that holds it. */
  constructor(
    readonly communicator: Communicator,
    readonly slots: Int32Array,
  ) {
    this.elements = new Int32Array(slots.reduce((count, slot) => count + Number(slot >= 0), 0));
    for (let element = 0, held = 0; element < slots.length; element++) {
      if (slots[element] >= 0) this.elements[held++] = element;
    }
  }

  /** The state that is made of these elements alone, which must rise. It reads from the same held ensembles. */
  only(elements: Int32Array): Columns {
    return new Columns(
      this.communicator,
      elements.map((element) => this.slots[element]),
    );
  }

  /** Where a stretch of the whole state lies among this rank's elements. */
  span({ start, end }: Range): Range {
    return { start: countBelow(this.elements, start), end: countBelow(this.elements, end) };
  }

  /** Other ranks' points stay, with no elements, so that a filter forms the same tiles as in one process. */
  narrow(whole: StateLocations): StateLocations {
    return { ...whole, pointOfElement: this.elements.map((element) => pointOf(whole, element)) };
  }

  /** Gives each rank its box, member after member. */
  async gather(held: Ensemble, boxOf: (rank: number) => Box, into: Float64Array): Promise<void> {
    const box = boxOf(this.communicator.rank);
    const parts = this.#partsOf(box);
    await this.communicator.allToAll(this.#sharesOf(held, boxOf), parts);
    const taken = new Float64Array(parts.length);
    for (let member = box.members.start, at = 0; member < box.members.end; member++) {
      for (let element = box.elements.start; element < box.elements.end; element++) {
        const owner = this.#ownerOf(element);
        into[at++] = parts[owner][taken[owner]++];
      }
    }
  }

  /** Undoes `gather`, for boxes of whole states. */
  async scatter(from: Float64Array, boxOf: (rank: number) => Box, held: Ensemble): Promise<void> {
    const box = boxOf(this.communicator.rank);
    const parts = this.#partsOf(box);
    const filled = new Float64Array(parts.length);
    for (let member = box.members.start, at = 0; member < box.members.end; member++) {
      for (let element = 0; element < this.slots.length; element++) {
        const owner = this.#ownerOf(element);
        parts[owner][filled[owner]++] = from[at++];
      }
    }
    await this.communicator.allToAll(parts, this.#sharesOf(held, boxOf));
  }

  /** Gives rank 0 values in any order. Every rank walks through them all, so boxes are cheaper. */
  async collect(held: Ensemble, wanted: Wanted, into: Float64Array): Promise<void> {
    const { rank, size } = this.communicator;
    const counts: number[] = new Array(size).fill(0);
    wanted((element) => counts[this.#ownerOf(element)]++);
    const parts = this.#incoming.parts(counts.map((count, other) => (other === rank || rank === 0 ? count : 0)));
    let at = 0;
    wanted((element, member) => {
      if (this.slots[element] >= 0) parts[rank][at++] = held.values[member * held.size + this.slots[element]];
    });
    await this.communicator.allToAll(
      parts.map((_, other) => (other === 0 && rank > 0 ? parts[rank] : NOTHING)),
      parts.with(rank, NOTHING),
    );
    if (rank > 0) return;
    const taken = new Float64Array(size);
    at = 0;
    wanted((element) => {
      const owner = this.#ownerOf(element);
      into[at++] = parts[owner][taken[owner]++];
    });
  }

  #ownerOf(element: number): number {
    return this.slots[element] < 0 ? -1 - this.slots[element] : this.communicator.rank;
  }

  /** Room for what each rank holds of a box. */
  #partsOf({ members, elements }: Box): Float64Array[] {
    const counts: number[] = new Array(this.communicator.size).fill(0);
    for (let element = elements.start; element < elements.end; element++) counts[this.#ownerOf(element)]++;
    return this.#incoming.parts(counts.map((count) => count * lengthOf(members)));
  }

  /** What this rank holds of each rank's box: views where those are all its elements, and otherwise copies. */
  #sharesOf({ size, values }: Ensemble, boxOf: (rank: number) => Box): Float64Array[] {
    const boxes = Array.from({ length: this.communicator.size }, (_, rank) => boxOf(rank));
    const spans = boxes.map(({ elements }) => this.span(elements));
    if (spans.every((span) => lengthOf(span) === size)) {
      return boxes.map(({ members }) => values.subarray(members.start * size, members.end * size));
    }
    const parts = this.#outgoing.parts(boxes.map(({ members }, rank) => lengthOf(members) * lengthOf(spans[rank])));
    for (const [rank, { members }] of boxes.entries()) {
      for (let member = members.start, at = 0; member < members.end; member++) {
        for (let index = spans[rank].start; index < spans[rank].end; index++) {
          parts[rank][at++] = values[member * size + this.slots[this.elements[index]]];
        }
      }
    }
    return parts;
  }
}
