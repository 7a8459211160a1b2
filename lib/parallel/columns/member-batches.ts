import { type Ensemble, emptyEnsemble, sharedEnsemble, someMembers } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import { gatherJson, NOTHING, type Range, shareOf } from "../ranks/communicator.js";
import { type Columns, countBelow } from "./columns.js";

/** Small states go many at a time, so that an exchange is worth its latency. */
const LEAST_BATCH_VALUES = 2 ** 16;

/** Gets whole states of some of this rank's members. `first` is the number of the first in the whole ensemble. */
type Visitor<Result = void> = (states: Ensemble, first: number) => Result | Promise<Result>;

/** Work that needs whole states. Each rank gets its share of the members a batch at a time, so memory does not grow with them. */
export class MemberBatches {
  readonly #states: Ensemble;
  readonly #rounds: number;

  /** `width` is how many members a rank can advance at once, and must be the same on all. */
  constructor(
    private readonly columns: Columns,
    private readonly members: number,
    width: number,
    allocate = sharedEnsemble,
  ) {
    const size = columns.slots.length;
    const largestShare = Math.ceil(members / columns.communicator.size);
    this.#states = allocate(Math.min(largestShare, width * Math.ceil(LEAST_BATCH_VALUES / (width * size))), size);
    this.#rounds = Math.ceil(largestShare / this.#states.members);
  }

  /** The members of each batch that this rank will be given. */
  get batches(): Range[] {
    const all = Array.from({ length: this.#rounds }, (_, round) => this.#batch(this.columns.communicator.rank, round));
    return all.filter(({ start, end }) => end > start);
  }

  update(held: Ensemble, visit: Visitor): Promise<void> {
    return this.#visit(held, visit, true);
  }

  /** Each rank applies the operator to its members, and all get every prediction. */
  async predict(held: Ensemble, operator: Visitor<Ensemble>, into?: Ensemble): Promise<Ensemble> {
    const { communicator } = this.columns;
    const keep: Visitor = async (states, first) => {
      const { size, values } = await operator(states, first);
      into ??= emptyEnsemble(this.members, size);
      into.values.set(values, first * size);
    };
    await this.#visit(held, keep, false);
    // A rank with no members has yet to learn how many predictions there are.
    const sizes = await gatherJson(communicator, into?.size ?? 0);
    const all = into ?? emptyEnsemble(this.members, sizes[0]);
    const shares = sizes
      .map((_, rank) => shareOf(this.members, rank, sizes.length))
      .map(({ start, end }) => someMembers(all, start, end - start).values);
    const own = shares.map(() => shares[communicator.rank]);
    await communicator.allToAll(own.with(communicator.rank, NOTHING), shares.with(communicator.rank, NOTHING));
    return all;
  }

  #batch(rank: number, round: number): Range {
    const share = shareOf(this.members, rank, this.columns.communicator.size);
    const edge = (index: number): number => Math.min(share.end, share.start + index * this.#states.members);
    return { start: edge(round), end: edge(round + 1) };
  }

  async #visit(held: Ensemble, visit: Visitor, returnsStates: boolean): Promise<void> {
    const { columns } = this;
    const elements = { start: 0, end: this.#states.size };
    for (let round = 0; round < this.#rounds; round++) {
      const boxOf = (rank: number) => ({ members: this.#batch(rank, round), elements });
      const { start, end } = this.#batch(columns.communicator.rank, round);
      const states = someMembers(this.#states, 0, end - start);
      await columns.gather(held, boxOf, states.values);
      if (states.members > 0) await visit(states, start);
      if (returnsStates) await columns.scatter(states.values, boxOf, held);
    }
  }
}

/**
 * Applies a matrix over the whole state. Only the elements that it reads travel, and they travel as values: partial sums
 * would round differently for each number of ranks.
 */
export async function multiplyAcross(
  columns: Columns,
  { ensembles }: Backend,
  { matrix, held, into }: { matrix: SparseMatrix; held: Ensemble; into: Ensemble },
): Promise<void> {
  const read = matrix.columns.toSorted().filter((element, index, all) => element !== all[index - 1]);
  const compact = { ...matrix, columns: matrix.columns.map((element) => countBelow(read, element)) };
  const multiply: Visitor<Ensemble> = async (states, start) => {
    const products = someMembers(into, start, states.members);
    await ensembles.multiplySparse(compact, states, products);
    return products;
  };
  await new MemberBatches(columns.only(read), held.members, 1, emptyEnsemble).predict(held, multiply, into);
}
