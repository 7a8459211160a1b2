import type { Ensemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { EnsembleScore } from "../../core/kernels/ensembles.js";
import type { Communicator } from "../ranks/communicator.js";

/** The native score adds up one sum for each block of this many elements: kBlockElements in native/ensemble/blocks.h. */
const BLOCK_ELEMENTS = 512;
/** What a rank scores in one exchange. */
const CHUNK_ELEMENTS = 8 * BLOCK_ELEMENTS;

function countBelow(sorted: Int32Array, limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives rank r every member of chunk `firstChunk` + r, as blocks one after another, each an ensemble of its own. */
function chunkExchange(communicator: Communicator, elements: readonly Int32Array[], members: number, size: number) {
  const blocks = new Float64Array(members * Math.min(size, CHUNK_ELEMENTS));
  const incoming = new Float64Array(blocks.length);
  const outgoing = new Float64Array(
    members * Math.min(elements[communicator.rank].length, communicator.size * CHUNK_ELEMENTS),
  );
  const span = (rank: number, chunk: number) =>
    [chunk, chunk + 1].map((edge) => countBelow(elements[rank], edge * CHUNK_ELEMENTS));

  return async (columns: Ensemble, firstChunk: number): Promise<Float64Array> => {
    let [sent, received] = [0, 0];
    const send = elements.map((_, rank) => {
      const [start, end] = span(communicator.rank, firstChunk + rank);
      for (let row = 0; row < columns.values.length; row += columns.size) {
        outgoing.set(columns.values.subarray(row + start, row + end), sent);
        sent += end - start;
      }
      return outgoing.subarray(sent - members * (end - start), sent);
    });
    const chunk = firstChunk + communicator.rank;
    const arriving = elements.map((own, rank) => own.subarray(...span(rank, chunk)));
    const receive = arriving.map(({ length }) => {
      received += members * length;
      return incoming.subarray(received - members * length, received);
    });
    await communicator.allToAll(send, receive);
    for (const [rank, own] of arriving.entries()) {
      const part = receive[rank];
      for (let index = 0; index < own.length; index++) {
        const within = own[index] % BLOCK_ELEMENTS;
        const blockStart = own[index] - within;
        const length = Math.min(BLOCK_ELEMENTS, size - blockStart);
        const at = members * (blockStart - chunk * CHUNK_ELEMENTS) + within;
        for (let member = 0; member < members; member++)
          blocks[at + member * length] = part[member * own.length + index];
      }
    }
    return blocks;
  };
}

/** The score of an ensemble held as columns, with the sums of one process in their order. Truth and weights are whole. */
export function distributedScore(
  communicator: Communicator,
  elements: readonly Int32Array[],
  { members, size }: Pick<Ensemble, "members" | "size">,
  backend: Backend,
): Backend["ensembles"]["score"] {
  const exchange = chunkExchange(communicator, elements, members, size);
  return async (columns, truth, weights): Promise<EnsembleScore> => {
    const total = { squaredError: 0, variance: 0 };
    for (let firstChunk = 0; firstChunk * CHUNK_ELEMENTS < size; firstChunk += communicator.size) {
      const blocks = await exchange(columns, firstChunk);
      const first = (firstChunk + communicator.rank) * CHUNK_ELEMENTS;
      const sums: number[] = [];
      for (let start = first; start < Math.min(size, first + CHUNK_ELEMENTS); start += BLOCK_ELEMENTS) {
        const end = Math.min(size, start + BLOCK_ELEMENTS);
        const values = blocks.subarray(members * (start - first), members * (end - first));
        const block = { members, size: end - start, values };
        const part = await backend.ensembles.score(block, truth?.subarray(start, end), weights.subarray(start, end));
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
