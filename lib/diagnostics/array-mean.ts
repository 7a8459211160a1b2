import { Sums } from "../core/saving/savable.js";

/** The time mean of each entry of an array. It is saved as a sum for each, then the count. */
export class ArrayMean extends Sums {
  constructor(private readonly length: number) {
    super(length + 1);
  }

  add(sample: Float64Array, scale = 1): void {
    const { values, length } = this;
    for (let at = 0; at < length; at++) values[at] += scale * sample[at];
    values[length]++;
  }

  /** Adds the sample that these elements of a state make. */
  addAt(state: Float64Array, elements: Int32Array): void {
    const { values, length } = this;
    for (let at = 0; at < length; at++) values[at] += state[elements[at]];
    values[length]++;
  }

  get count(): number {
    return this.values[this.length];
  }

  /** NaN before the first sample. */
  get mean(): Float64Array {
    const { count } = this;
    return this.values.subarray(0, this.length).map((sum) => sum / count);
  }
}
