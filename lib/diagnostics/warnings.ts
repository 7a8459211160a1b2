import type { Savable, SavedState } from "../core/saving/savable.js";

/** The warnings of the latest cycle. A checkpoint holds their text, since a finished run is not started to resume it. */
export class LatestWarnings implements Savable {
  #read?: () => readonly string[];

  /** They are worded only when asked for. */
  follow(read: (() => readonly string[]) | undefined): void {
    this.#read = read;
  }

  list(): readonly string[] {
    return this.#read?.() ?? [];
  }

  save(): SavedState {
    return Object.fromEntries(this.list().map((text, index) => [index, Float64Array.from(Buffer.from(text))]));
  }

  restore(state: SavedState): void {
    const texts = Object.values(state).map((bytes) => Buffer.from(Uint8Array.from(bytes)).toString());
    this.#read = () => texts;
  }
}
