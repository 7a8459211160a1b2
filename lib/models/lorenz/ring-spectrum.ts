import type { Spectrum } from "../../core/components/model.js";

/** Discrete Fourier transforms of one length, in place, by a stage for each of its prime factors (Stockham's order). */
class RingTransform {
  /** (real, imaginary) pairs: the input, and then the result. */
  values: Float64Array;
  #spare: Float64Array;
  readonly #roots: Float64Array;
  readonly #factors: number[] = [];

  constructor(private readonly points: number) {
    this.values = new Float64Array(2 * points);
    this.#spare = new Float64Array(2 * points);
    this.#roots = this.values.map((_, at) => (at % 2 ? Math.sin : Math.cos)((-2 * Math.PI * (at >> 1)) / points));
    for (let rest = points, factor = 2; rest > 1; factor++) {
      for (; rest % factor === 0; rest /= factor) this.#factors.push(factor);
    }
  }

  run(): void {
    let length = 1;
    for (const factor of this.#factors) {
      this.#merge(length, factor);
      [this.values, this.#spare] = [this.#spare, this.values];
      length *= factor;
    }
  }

  /** Joins transforms of `length` interleaved points, `factor` at a time. Wave k of transform j is at k × count + j. */
  #merge(length: number, factor: number): void {
    const { points, values } = this;
    const roots = this.#roots;
    const merged = this.#spare.fill(0);
    const count = points / (length * factor);
    for (let wave = 0; wave < length * factor; wave++) {
      for (let part = 0; part < factor; part++) {
        const root = 2 * ((wave * part * count) % points);
        const cosine = roots[root];
        const sine = roots[root + 1];
        let from = 2 * count * ((wave % length) * factor + part);
        for (let to = 2 * count * wave; to < 2 * count * (wave + 1); to += 2, from += 2) {
          merged[to] += cosine * values[from] - sine * values[from + 1];
          merged[to + 1] += cosine * values[from + 1] + sine * values[from];
        }
      }
    }
  }
}

/** The transform costs the ring's length times its largest prime factor. */
const LARGEST_FACTOR = 2000;

function hasQuickTransform(points: number): boolean {
  let rest = points;
  for (let factor = 2; factor <= LARGEST_FACTOR; factor++) while (rest % factor === 0) rest /= factor;
  return rest === 1;
}

/** The Fourier power of a state's first `points` elements, which adds up to their mean square. */
export function ringSpectrum(points: number, variable: string): Spectrum | undefined {
  if (!hasQuickTransform(points)) return undefined;
  const length = Math.floor(points / 2) + 1;
  let transform: RingTransform | undefined;
  return {
    quantity: `power of ${variable}`,
    units: "",
    wavenumber: "wavenumber",
    length,
    power({ members, size, values }) {
      transform ??= new RingTransform(points);
      const power = new Float64Array(length);
      // With one state as the real part and another as the imaginary, waves k and −k together hold the power of both.
      for (let member = 0; member < members; member += 2) {
        const input = transform.values;
        for (let point = 0; point < points; point++) {
          input[2 * point] = values[member * size + point];
          input[2 * point + 1] = member + 1 < members ? values[(member + 1) * size + point] : 0;
        }
        transform.run();
        const waves = transform.values;
        for (let wave = 0; wave < points; wave++) {
          power[Math.min(wave, points - wave)] += (waves[2 * wave] ** 2 + waves[2 * wave + 1] ** 2) / points ** 2;
        }
      }
      return power;
    },
  };
}
