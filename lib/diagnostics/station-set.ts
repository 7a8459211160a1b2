import type { Locations } from "../core/locations.js";
import type { Savable, SavedState } from "../core/saving/savable.js";

/** More dots than this would hide the map under them. */
const MOST_STATIONS = 3000;

/** The first distinct positions at which the sphere was observed. */
export class StationSet implements Savable {
  readonly #positions = new Map<string, [latitude: number, longitude: number]>();
  #latest?: Locations;

  add(locations: Locations | undefined): void {
    if (locations === this.#latest || locations?.geometry.kind !== "sphere") return;
    this.#latest = locations;
    this.#addPairs(locations.coordinates);
  }

  summary(): [latitude: number, longitude: number][] {
    return [...this.#positions.values()];
  }

  save(): SavedState {
    return { positions: Float64Array.from(this.summary().flat()) };
  }

  restore({ positions }: SavedState): void {
    this.#positions.clear();
    this.#latest = undefined;
    if (positions) this.#addPairs(positions);
  }

  #addPairs(pairs: Float64Array): void {
    for (let at = 0; at < pairs.length && this.#positions.size < MOST_STATIONS; at += 2) {
      this.#positions.set(`${pairs[at]} ${pairs[at + 1]}`, [pairs[at], pairs[at + 1]]);
    }
  }
}
