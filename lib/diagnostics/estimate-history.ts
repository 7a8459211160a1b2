import type { Estimates } from "../core/components/setup.js";
import { ByName, type Savable, Sums, savable } from "../core/saving/savable.js";

class Mean extends Sums {
  constructor() {
    super(2);
  }

  add(value: number): void {
    this.values[0] += value;
    this.values[1]++;
  }

  get value(): number {
    return this.values[0] / this.values[1];
  }
}

/** Time means of estimates, each over the cycles in which it existed. */
export class EstimateHistory implements Savable {
  readonly #numbers = new ByName(() => new Mean());
  readonly #tables = new ByName(() => new ByName(() => new Mean()));
  readonly #parts = savable({ numbers: this.#numbers, tables: this.#tables });
  readonly save = this.#parts.save;
  readonly restore = this.#parts.restore;

  add(estimates: Estimates): void {
    for (const [name, estimate] of Object.entries(estimates)) {
      if (typeof estimate === "number") this.#numbers.of(name).add(estimate);
      else for (const [key, value] of Object.entries(estimate)) this.#tables.of(name).of(key).add(value);
    }
  }

  /** Undefined if nothing was estimated. */
  summary(): Estimates | undefined {
    const means = (table: ByName<Mean>) => table.map(({ value }) => value);
    const estimates = { ...means(this.#numbers), ...this.#tables.map(means) };
    return Object.keys(estimates).length > 0 ? estimates : undefined;
  }
}
