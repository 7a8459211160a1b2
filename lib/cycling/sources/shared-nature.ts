import { EnsdaError } from "../../core/errors.js";
import type { ConfigPart, SharedWork } from "../../core/shared-work.js";

/** The truth at one analysis time, in its own model, and the observations of the window that ends there. */
export interface NatureStep {
  readonly state: Float64Array;
  readonly observedValues: Float64Array;
}

export interface NatureShape {
  readonly stateSize: number;
  readonly observationCount: number;
  readonly totalCycles: number;
  /** Whether the observations depend on the forecast model too. */
  readonly dependsOnModel?: boolean;
}

/** Steps one after another, each its state and then its observations. It ends early where the nature run failed. */
interface Stretch {
  readonly firstCycle: number;
  readonly values: Float64Array;
}

const DEPENDS_ON: readonly ConfigPart[] = ["truth", "observations", "analysisEveryHours", "initialTruth"];
const STRETCH_VALUES = 500_000;
const LONGEST_STRETCH = 500;
/** A run that waits for something else works ahead by at most about 400 MB. */
const MOST_STRETCHES_AHEAD = 100;

/**
 * A nature run that several runs make together, in stretches of a few megabytes. A run that enters one stretch makes the
 * next, unless another run is doing so: runs that keep in step then never wait for each other.
 */
export class SharedNature {
  readonly #stepSize: number;
  readonly #length: number;
  #current?: Stretch;
  #ahead?: Stretch;

  constructor(
    private readonly work: SharedWork,
    private readonly shape: NatureShape,
    private readonly compute: (before: Float64Array, cycle: number) => Promise<NatureStep>,
  ) {
    this.#stepSize = shape.stateSize + shape.observationCount;
    this.#length = Math.min(LONGEST_STRETCH, Math.ceil(STRETCH_VALUES / this.#stepSize));
  }

  async step(before: Float64Array, cycle: number): Promise<NatureStep> {
    if ((cycle - 1) % this.#length === 0) {
      this.#current = this.#ahead?.firstCycle === cycle ? this.#ahead : await this.#stretch(before, cycle, "share");
      this.#ahead = this.#current && (await this.#following(this.#current));
    }
    // A run that resumes within a stretch has none. A step that failed is made again, to fail in its own cycle.
    return (this.#current && this.#stepOf(this.#current, cycle)) ?? this.compute(before, cycle);
  }

  /** Makes stretches for later, one at each turn. */
  async *workAhead(initial: Float64Array): AsyncGenerator<void> {
    let stretch = await this.#stretch(initial, 1, "shareIfFree");
    for (let count = 1; stretch && count < MOST_STRETCHES_AHEAD; count++) {
      yield;
      stretch = await this.#following(stretch);
    }
  }

  #stepOf({ firstCycle, values }: Stretch, cycle: number): NatureStep | undefined {
    const start = (cycle - firstCycle) * this.#stepSize;
    if (start < 0 || start >= values.length) return undefined;
    const middle = start + this.shape.stateSize;
    return { state: values.slice(start, middle), observedValues: values.slice(middle, start + this.#stepSize) };
  }

  async #following(stretch: Stretch): Promise<Stretch | undefined> {
    const firstCycle = stretch.firstCycle + this.#length;
    const last = firstCycle <= this.shape.totalCycles ? this.#stepOf(stretch, firstCycle - 1) : undefined;
    return last && this.#stretch(last.state, firstCycle, "shareIfFree");
  }

  async #stretch(before: Float64Array, firstCycle: number, how: "share" | "shareIfFree"): Promise<Stretch | undefined> {
    const count = Math.min(this.#length, this.shape.totalCycles - firstCycle + 1);
    const compute = () => this.#computeStretch(before, firstCycle, count);
    const parts: readonly ConfigPart[] = this.shape.dependsOnModel ? [...DEPENDS_ON, "model"] : DEPENDS_ON;
    const found = await this.work[how]({ natureRun: [firstCycle, count] }, compute, parts);
    return found && { firstCycle, values: found.values };
  }

  async #computeStretch(before: Float64Array, firstCycle: number, count: number): Promise<{ values: Float64Array }> {
    const values = new Float64Array(count * this.#stepSize);
    let done = 0;
    try {
      for (let state = before; done < count; done++) {
        const step = await this.compute(state, firstCycle + done);
        values.set(step.state, done * this.#stepSize);
        values.set(step.observedValues, done * this.#stepSize + step.state.length);
        state = step.state;
      }
    } catch (error) {
      if (!(error instanceof EnsdaError) || error.code === "ENSDA_ABORTED") throw error;
    }
    return { values: values.subarray(0, done * this.#stepSize) };
  }
}
