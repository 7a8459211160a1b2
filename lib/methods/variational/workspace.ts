import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";

/** Batches in shared memory, by name. The garbage collector does not weigh such memory, so it is kept and only grows. */
export class Workspace {
  readonly #arrays = new Map<string, Float64Array>();

  /** It holds whatever the last user of that name left. */
  batch(name: string, members: number, size: number): Ensemble {
    const length = members * size;
    let array = this.#arrays.get(name);
    if (!array || array.length < length) {
      array = sharedEnsemble(members, size).values;
      this.#arrays.set(name, array);
    }
    return { members, size, values: array.length === length ? array : array.subarray(0, length) };
  }

  zeros(name: string, members: number, size: number): Ensemble {
    const batch = this.batch(name, members, size);
    batch.values.fill(0);
    return batch;
  }

  copy(name: string, source: Ensemble): Ensemble {
    const batch = this.batch(name, source.members, source.size);
    batch.values.set(source.values);
    return batch;
  }
}
