import { setImmediate } from "node:timers/promises";
import { EnsdaError, refuse, throwIfAborted } from "../core/errors.js";
import type { CustomGeometry, Locations } from "../core/locations.js";

/** Compressed rows: point p is `distances[j]` from `observations[j]`, ascending, over starts[p] ≤ j < starts[p + 1]. */
export interface NeighbourTable {
  readonly starts: Int32Array;
  readonly observations: Int32Array;
  readonly distances: Float64Array;
}

/** At 12 bytes a pair, 3 GB. */
const MOST_PAIRS = 2 ** 28;
const SLICE_MILLISECONDS = 20;

/** The pairs within the cutoff, by the user's own functions. Pauses now and then, so that a signal can stop it. */
export async function neighbourTable(
  geometry: CustomGeometry,
  { points, observations, cutoff }: { points: Locations; observations: Locations; cutoff: number },
  signal?: AbortSignal,
): Promise<NeighbourTable> {
  throwIfAborted(signal);
  const candidatesOf = candidateSearch(geometry, observations, cutoff);
  const table = new GrowingTable(points.count);
  const here = new Float64Array(geometry.dimensions);
  const there = new Float64Array(geometry.dimensions);
  let lastPause = performance.now();
  for (let point = 0; point < points.count; point++) {
    copyPoint(points, point, here);
    let previous = -1;
    for (const observation of candidatesOf(here)) {
      if (observation === previous) continue;
      previous = observation;
      copyPoint(observations, observation, there);
      const distance = geometry.distance(here, there);
      if (typeof distance !== "number" || !(distance >= 0)) {
        refuse(
          `geometry.distance returned ${String(distance)} between (${here}) and (${there}); expected zero or more`,
        );
      }
      if (distance <= cutoff) table.add(observation, distance);
    }
    table.endRow(point);
    if (performance.now() - lastPause < SLICE_MILLISECONDS) continue;
    await setImmediate();
    throwIfAborted(signal);
    lastPause = performance.now();
  }
  return table.finish();
}

function copyPoint({ coordinates }: Locations, point: number, target: Float64Array): void {
  for (let axis = 0; axis < target.length; axis++) target[axis] = coordinates[point * target.length + axis];
}

/** The observations worth measuring from a point, in ascending order. */
function candidateSearch(geometry: CustomGeometry, observations: Locations, cutoff: number) {
  const { count } = observations;
  if (!geometry.neighbours) {
    const all = Int32Array.from({ length: count }, (_, index) => index);
    return (): Int32Array => all;
  }
  const search = geometry.neighbours(observations, cutoff);
  if (typeof search !== "function")
    refuse("geometry.neighbours must return a function from a point to observations' indices");
  return (point: Float64Array): Int32Array => {
    const found = search(point);
    if (typeof found?.[Symbol.iterator] !== "function")
      refuse(`geometry.neighbours gave no list of indices for (${point})`);
    const indices = [...found];
    for (const index of indices) {
      if (Number.isInteger(index) && index >= 0 && index < count) continue;
      refuse(
        `geometry.neighbours gave ${String(index)} for (${point}); expected an observation's index, 0 to ${count - 1}`,
      );
    }
    return new Int32Array(indices).sort();
  };
}

class GrowingTable {
  private readonly starts: Int32Array;
  private observations = new Int32Array(1024);
  private distances = new Float64Array(1024);
  private pairs = 0;

  constructor(points: number) {
    this.starts = new Int32Array(points + 1);
  }

  add(observation: number, distance: number): void {
    if (this.pairs === this.distances.length) this.grow();
    this.observations[this.pairs] = observation;
    this.distances[this.pairs++] = distance;
  }

  endRow(point: number): void {
    this.starts[point + 1] = this.pairs;
  }

  finish(): NeighbourTable {
    const { starts, observations, distances, pairs } = this;
    return { starts, observations: observations.subarray(0, pairs), distances: distances.subarray(0, pairs) };
  }

  private grow(): void {
    const { observations, distances, pairs } = this;
    if (pairs >= MOST_PAIRS) {
      const message = `a custom geometry takes at most ${MOST_PAIRS} pairs within the cutoff; use a shorter cutoff`;
      throw new EnsdaError("ENSDA_TOO_LARGE", message);
    }
    this.observations = new Int32Array(2 * pairs);
    this.distances = new Float64Array(2 * pairs);
    this.observations.set(observations);
    this.distances.set(distances);
  }
}
