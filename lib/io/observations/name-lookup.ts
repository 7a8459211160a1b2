import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";

const MOST_NAMES_SHOWN = 30;

/** Looks names up in a user's table of them, and refuses afterwards an entry that never applied. */
export class NameLookup<Value> {
  private readonly entries: ReadonlyMap<string, Value>;
  private readonly seen = new Set<string>();

  constructor(
    private readonly flag: string,
    entries: Readonly<Record<string, Value>> = {},
  ) {
    this.entries = new Map(Object.entries(entries));
  }

  get(name: string): Value | undefined {
    if (this.entries.size > 0) this.seen.add(name);
    return this.entries.get(name);
  }

  finish(path: string): void {
    const unused = [...this.entries.keys()].find((name) => !this.seen.has(name));
    if (unused === undefined || this.seen.size === 0) return;
    const choices = suggestName(unused, [...this.seen].slice(0, MOST_NAMES_SHOWN));
    refuse(`${this.flag} names "${unused}", which is not in ${path}. ${choices}`);
  }
}
