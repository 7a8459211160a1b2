import { EnsdaError } from "../errors.js";

/** Sums that a checkpoint can hold. What `save` returns is a copy, and its size does not grow with the run. */
export interface Savable {
  save(): SavedState;
  restore(state: SavedState): void;
}

type Parts = Readonly<Record<string, Savable | undefined>>;

function misfit(reason: string): EnsdaError {
  return new EnsdaError("ENSDA_INVALID_ARGUMENT", `the saved statistics are not those of this experiment: ${reason}`);
}

/** A fixed number of running sums. */
export class Sums implements Savable {
  readonly values: Float64Array;

  /** A count of zeros, or an array to keep them in. */
  constructor(room: number | Float64Array) {
    this.values = typeof room === "number" ? new Float64Array(room) : room;
  }

  save(): SavedState {
    return { sums: this.values.slice() };
  }

  restore({ sums }: SavedState): void {
    if (sums?.length !== this.values.length)
      throw misfit(`expected ${this.values.length} sums, got ${sums?.length ?? 0}`);
    this.values.set(sums);
  }
}

/** Keys are paths. A name may be a user's, such as an observation type, so its own slashes are escaped. */
function join(parts: Iterable<[string, Savable | undefined]>): SavedState {
  const state: Record<string, Float64Array> = {};
  for (const [name, part] of parts) {
    const prefix = name.replaceAll("%", "%25").replaceAll("/", "%2F");
    for (const [key, values] of Object.entries(part?.save() ?? {})) state[`${prefix}/${key}`] = values;
  }
  return state;
}

function split(state: SavedState): Map<string, SavedState> {
  const parts = new Map<string, SavedState>();
  for (const [path, values] of Object.entries(state)) {
    const [prefix, ...rest] = path.split("/");
    const name = prefix.replaceAll("%2F", "/").replaceAll("%25", "%");
    parts.set(name, { ...parts.get(name), [rest.join("/")]: values });
  }
  return parts;
}

/** Saves and restores a fixed set of parts as one. Those of a list are named by their positions. */
export function savable(parts: Parts | readonly Savable[]): Savable {
  return {
    save: () => join(Object.entries(parts)),
    restore(state) {
      const saved = split(state);
      for (const name of saved.keys())
        if (!Reflect.get(parts, name)) throw misfit(`they hold "${name}", which it does not keep`);
      for (const [name, part] of Object.entries(parts)) part?.restore(saved.get(name) ?? {});
    },
  };
}

/** For a class that is saved as its `parts` are. */
export abstract class SavedInParts implements Savable {
  protected abstract readonly parts: Savable;
  readonly save = (): SavedState => this.parts.save();
  readonly restore = (state: SavedState): void => this.parts.restore(state);
}

/** A part that older checkpoints lack. They leave it as it started. */
export function addedLater(part: Savable): Savable {
  return { save: () => part.save(), restore: (state) => Object.keys(state).length > 0 && part.restore(state) };
}

/** One part for each name met so far, such as each observation type. */
export class ByName<Part extends Savable> implements Savable {
  readonly #parts = new Map<string, Part>();

  constructor(private readonly create: () => Part) {}

  of(name: string): Part {
    let part = this.#parts.get(name);
    if (!part) {
      part = this.create();
      this.#parts.set(name, part);
    }
    return part;
  }

  map<Summary>(summarize: (part: Part) => Summary): Record<string, Summary> {
    return Object.fromEntries(Array.from(this.#parts, ([name, part]) => [name, summarize(part)]));
  }

  save(): SavedState {
    return join(this.#parts);
  }

  restore(state: SavedState): void {
    this.#parts.clear();
    for (const [name, saved] of split(state)) this.of(name).restore(saved);
  }
}

/** Whatever a component carries from one cycle to the next. */
export type SavedState = Readonly<Record<string, Float64Array>>;
