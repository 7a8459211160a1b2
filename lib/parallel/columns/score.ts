import { emptyEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { Columns } from "./columns.js";

/** The native score adds up one sum for each block of this many elements: kBlockElements in native/ensemble/blocks.h. */
const BLOCK_ELEMENTS = 512;
/** What a rank scores in one exchange. */
const CHUNK_ELEMENTS = 8 * BLOCK_ELEMENTS;

/** The score of an ensemble held as columns, with the sums of one process in their order. Truth and weights are whole. */
export function scoreAcross(columns: Columns, members: number, { ensembles }: Backend): Backend["ensembles"]["score"] {
  const { communicator } = columns;
  const size = columns.slots.length;
  const chunk = emptyEnsemble(members, Math.min(size, CHUNK_ELEMENTS)).values;
  const block = emptyEnsemble(members, Math.min(size, BLOCK_ELEMENTS)).values;
  const edge = (element: number): number => Math.min(size, element);
  return async (held, truth, weights) => {
    const total = { squaredError: 0, variance: 0 };
    for (let first = 0; first < size; first += communicator.size * CHUNK_ELEMENTS) {
      const boxOf = (rank: number) => ({
        members: { start: 0, end: members },
        elements: { start: edge(first + rank * CHUNK_ELEMENTS), end: edge(first + (rank + 1) * CHUNK_ELEMENTS) },
      });
      await columns.gather(held, boxOf, chunk);
      const own = boxOf(communicator.rank).elements;
      const sums: number[] = [];
      for (let start = own.start; start < own.end; start += BLOCK_ELEMENTS) {
        const end = edge(start + BLOCK_ELEMENTS);
        for (let member = 0; member < members; member++) {
          const row = member * (own.end - own.start) - own.start;
          block.set(chunk.subarray(row + start, row + end), member * (end - start));
        }
        const states = { members, size: end - start, values: block.subarray(0, members * (end - start)) };
        const part = await ensembles.score(states, truth?.subarray(start, end), weights.subarray(start, end));
        sums.push(part.squaredError, part.variance);
      }
      for (const ofRank of await communicator.allGather(Float64Array.from(sums))) {
        for (let at = 0; at < ofRank.length; at += 2) {
          total.squaredError += ofRank[at];
          total.variance += ofRank[at + 1];
        }
      }
    }
    return total;
  };
}
