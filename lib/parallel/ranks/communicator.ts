import { EnsdaError } from "../../core/errors.js";

/** The processes of one job. Every rank must make the same calls in the same order, one at a time. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Rank r's `send[s]` fills rank s's `receive[r]`, which must have its length. Both may be views, and empty. */
  allToAll(send: readonly Float64Array[], receive: readonly Float64Array[]): Promise<void>;
  /** Every rank's values, in order of rank. Their lengths may differ. */
  allGather(values: Float64Array): Promise<Float64Array[]>;
  /** Fills every rank's `values` with the root's. */
  broadcast(values: Float64Array, root: number): Promise<void>;
  barrier(): Promise<void>;
  /** Ends the whole job, including ranks that are waiting for this one. */
  abort(exitCode: number): void;
}

/** From `start` up to, but not including, `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** One rank's part of `count` items. Parts differ by at most one. */
export function shareOf(count: number, rank: number, ranks: number): Range {
  return { start: Math.ceil((count * rank) / ranks), end: Math.ceil((count * (rank + 1)) / ranks) };
}

/** Every rank's value, in order of rank, as JSON carries it. */
export async function gatherJson<Value>(communicator: Communicator, value: Value): Promise<Value[]> {
  const all = await communicator.allGather(Float64Array.from(Buffer.from(JSON.stringify(value) ?? "")));
  return all.map((bytes) =>
    bytes.length > 0 ? JSON.parse(Buffer.from(Uint8Array.from(bytes)).toString()) : undefined,
  );
}

export const NOTHING = new Float64Array(0);

/** Builds the other collectives on an exchange between all pairs of ranks. */
export function communicatorOn(transport: Pick<Communicator, "rank" | "size" | "allToAll" | "abort">): Communicator {
  const { rank, size, abort } = transport;
  const each = (make: (other: number) => Float64Array) => Array.from({ length: size }, (_, other) => make(other));
  const allToAll: Communicator["allToAll"] = async (send, receive) => {
    if (send.length !== size || receive.length !== size) {
      throw new EnsdaError("ENSDA_INTERNAL", `an exchange needs an array for each of ${size} ranks`);
    }
    await transport.allToAll(send, receive);
  };
  const gatherInto = async (values: Float64Array, lengthOf: (other: number) => number) => {
    const received = each((other) => new Float64Array(lengthOf(other)));
    await allToAll(new Array(size).fill(values), received);
    return received;
  };
  return {
    rank,
    size,
    abort,
    allToAll,
    async allGather(values) {
      const lengths = await gatherInto(Float64Array.of(values.length), () => 1);
      return gatherInto(values, (other) => lengths[other][0]);
    },
    broadcast: (values, root) =>
      allToAll(
        each((other) => (rank === root && other !== root ? values : NOTHING)),
        each((other) => (rank !== root && other === root ? values : NOTHING)),
      ),
    async barrier() {
      await gatherInto(Float64Array.of(0), () => 1);
    },
  };
}
