import type { Estimates } from "../core/components/setup.js";
import { ByName, SavedInParts, Sums, savable } from "../core/saving/savable.js";

/** The sums are a total and a count. */
function addTo({ values }: Sums, value: number): void {
  values[0] += value;
  values[1]++;
}

/** Time means of estimates, each over the cycles in which it existed. */
export class EstimateHistory extends SavedInParts {
  readonly #numbers = new ByName(() => new Sums(2));
  readonly #tables = new ByName(() => new ByName(() => new Sums(2)));
  protected readonly parts = savable({ numbers: this.#numbers, tables: this.#tables });

  add(estimates: Estimates): void {
    for (const [name, estimate] of Object.entries(estimates)) {
      if (typeof estimate === "number") addTo(this.#numbers.of(name), estimate);
      else for (const [key, value] of Object.entries(estimate)) addTo(this.#tables.of(name).of(key), value);
    }
  }

  /** Undefined if nothing was estimated. */
  summary(): Estimates | undefined {
    const means = (table: ByName<Sums>) => table.map(({ values: [total, count] }) => total / count);
    const estimates = { ...means(this.#numbers), ...this.#tables.map(means) };
    return Object.keys(estimates).length > 0 ? estimates : undefined;
  }
}
