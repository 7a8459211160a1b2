import { describe, expect, it } from "vitest";
import { meanOf } from "../../lib/core/arithmetic.js";
import { createBackend } from "../../lib/index.js";
import { selectEntries } from "../../lib/studies/reproduce/entries.js";
import type { Entry } from "../../lib/studies/reproduce/entry.js";
import { FIVE_VARIABLE_ENTRY } from "../../lib/studies/reproduce/gottwald/five-variables.js";
import { pooledRatio } from "../../lib/studies/reproduce/gottwald/setup.js";
import { distanceFromFlat, heightOfEnds } from "../../lib/studies/reproduce/gottwald/underdamped.js";
import { runEntry } from "../../lib/studies/reproduce/run-entry.js";

const backend = createBackend({ threads: 1 });

describe("a pooled ratio", () => {
  it("has the ratio of the root mean squares as its mean", () => {
    expect(meanOf(pooledRatio([1, 7], [2, 2]))).toBeCloseTo(5 / 2, 12);
  });

  it("gives each seed the ratio's derivative by that seed's weight", () => {
    const above = [1, 4, 2];
    const below = [0.5, 1, 3];
    const extra = 1e-7;
    const pooled = (errors: number[], seed: number) =>
      (1 - extra) * meanOf(errors.map((error) => error ** 2)) + extra * errors[seed] ** 2;
    const samples = pooledRatio(above, below);
    const ratio = meanOf(samples);
    for (const [seed, sample] of samples.entries()) {
      expect(sample - ratio).toBeCloseTo((Math.sqrt(pooled(above, seed) / pooled(below, seed)) - ratio) / extra, 5);
    }
  });

  it("has no value if a run has none", () => {
    expect(pooledRatio([1, 2], [1, Number.NaN])).toEqual([Number.NaN, Number.NaN]);
  });
});

it.each([
  [[0.25, 0.25, 0.25, 0.25], 0, 1],
  [[0.5, 0, 0, 0.5], 0.5, 2],
  [[0, 1, 0, 0], 0.75, 0],
])("measures the rank histogram %j", (frequencies, distance, ends) => {
  expect([distanceFromFlat(frequencies), heightOfEnds(frequencies)]).toEqual([distance, ends]);
});

/** The entry with every experiment cut to two cycles. */
function shortened(entry: Entry): Entry {
  return {
    ...entry,
    run: (context) =>
      entry.run({
        ...context,
        runBatch: (configs) => context.runBatch(configs.map((config) => ({ ...config, spinup: 0, cycles: 2 }))),
      }),
  };
}

it.each(selectEntries("gottwald").filter((entry) => entry !== FIVE_VARIABLE_ENTRY))(
  "$name has valid configs, and a value for every row and point",
  async (entry) => {
    const { rows, figures } = await runEntry(shortened(entry), { backend, quick: true, seeds: 1 });
    expect(new Set(rows.map(({ label }) => label)).size).toBe(rows.length);
    expect(rows.filter(({ ours }) => !Number.isFinite(ours.value))).toEqual([]);
    for (const figure of figures) {
      for (const { x = figure.x.categories, values, y = values } of figure.series) {
        expect(y.filter(Number.isFinite)).toHaveLength(x.length);
      }
    }
  },
);

it("finds the published leading exponent and dimension of the five-variable model", async () => {
  const { rows } = await runEntry(shortened(FIVE_VARIABLE_ENTRY), { backend, quick: true, seeds: 3 });
  const values = rows.map(({ ours }) => ours.value);
  expect(Math.abs(values[0] / 2.72 - 1)).toBeLessThan(0.08);
  expect(Math.abs(values[5] / 4.15 - 1)).toBeLessThan(0.08);
  // The exponents add up to the Jacobian's trace.
  expect(5 * meanOf(values.slice(0, 5))).toBeCloseTo(-5, 2);
});
