import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Ensemble, emptyEnsemble } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { EnsembleKernels, SparseMatrix } from "../../lib/core/kernels/ensembles.js";
import { AGREEMENT, copyOf, expectClose, expectSameBits, noise, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";

function variancesOf({ members, size, values }) {
  return Float64Array.from({ length: size }, (_, element) => {
    const column = Array.from({ length: members }, (_, member) => values[member * size + element]);
    const mean = column.reduce((sum, value) => sum + value) / members;
    return column.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (members - 1);
  });
}

const threeMembers = (...values: number[]): Ensemble => ({ members: 3, size: 2, values: Float64Array.from(values) });
/** Means 2 and 10, standard deviations 1 and 2. */
const ANALYSIS = threeMembers(1, 12, 2, 8, 3, 10);
/** Means 0 and 5, standard deviations 3 and 4. */
const BACKGROUND = threeMembers(3, 5, -3, 1, 0, 9);

type Change = (kernels: EnsembleKernels, ensemble: Ensemble) => Promise<void>;

async function changed(backend: Backend, original: Ensemble, change: Change): Promise<Float64Array> {
  const ensemble = copyOf(original);
  await change(backend.ensembles, ensemble);
  return ensemble.values;
}

describe.each(allBackends)("%s", (_, backend) => {
  const { ensembles } = backend;

  test.each<[string, Change, number[]]>([
    ["copy", (k, x) => k.copy(BACKGROUND, x), [3, 5, -3, 1, 0, 9]],
    ["one factor", (k, x) => k.scalePerturbations(x, 2), [0, 14, 2, 6, 4, 10]],
    ["a factor each", (k, x) => k.scalePerturbations(x, Float64Array.of(3, 0)), [-1, 10, 2, 10, 5, 10]],
    ["RTPP", (k, x) => k.relaxPerturbations(x, BACKGROUND, 0.25), [2, 11.5, 1.25, 7.5, 2.75, 11]],
    ["RTPS", (k, x) => k.relaxSpread(x, variancesOf(BACKGROUND), 0.5), [0, 13, 2, 7, 4, 10]],
    ["additive", (k, x) => k.addCentredSamples(x, BACKGROUND, Int32Array.of(2, 0, 2), 3), [-2, 16, 8, 0, 0, 14]],
  ])("%s gives the worked answer", async (_, change, expected) => {
    expectClose(await changed(backend, ANALYSIS, change), expected, 1e-15);
  });

  test("moments and scores give the worked answer", async () => {
    const [mean, variance] = [new Float64Array(2), new Float64Array(2)];
    await ensembles.moments(ANALYSIS, mean, variance);
    expectClose([...mean, ...variance], [2, 10, 1, 4], 1e-15);
    const weights = Float64Array.of(0.5, 2);
    const score = await ensembles.score(ANALYSIS, Float64Array.of(0, 13), weights);
    expectClose([score.squaredError, score.variance], [20, 8.5], 1e-15);
    expect(await ensembles.score(ANALYSIS, undefined, weights)).toEqual({
      squaredError: NaN,
      variance: score.variance,
    });
  });

  test("a sparse product handles empty rows and repeated columns", async () => {
    const matrix = {
      rowStarts: Int32Array.of(0, 0, 3),
      columns: Int32Array.of(1, 0, 1),
      weights: Float64Array.of(1, -2, 0.5),
    };
    const product = await changed(backend, BACKGROUND, (kernels, output) =>
      kernels.multiplySparse(matrix, ANALYSIS, output),
    );
    expectClose(product, [0, 16, 0, 8, 0, 9], 1e-15);
  });

  test("finds the first member out of bounds", async () => {
    expect(await ensembles.firstUnboundedMember(ANALYSIS, 12)).toBe(-1);
    expect(await ensembles.firstUnboundedMember(ANALYSIS, 11)).toBe(0);
    for (const bad of [Number.NaN, Number.NEGATIVE_INFINITY, -13]) {
      expect(await ensembles.firstUnboundedMember(threeMembers(0, 0, 0, bad, bad, 0), 12)).toBe(1);
    }
  });

  const other = noisyEnsemble(2, 7, 37);
  test.each<[string, Change]>([
    ["factor 1", (k, x) => k.scalePerturbations(x, 1)],
    ["factors of 1", (k, x) => k.scalePerturbations(x, new Float64Array(x.size).fill(1))],
    ["RTPP 0", (k, x) => k.relaxPerturbations(x, other, 0)],
    ["RTPS 0", (k, x) => k.relaxSpread(x, variancesOf(other), 0)],
    ["additive scale 0", (k, x) => k.addCentredSamples(x, other, Int32Array.of(0, 1, 2, 3, 4, 5, 6), 0)],
  ])("%s keeps every bit", async (_, change) => {
    const ensemble = noisyEnsemble(1, 7, 37);
    ensemble.values[3] = -0;
    expectSameBits(await changed(backend, ensemble, change), ensemble.values);
  });

  test("RTPS leaves equal members alone, though their sum rounds", async () => {
    const element = noise(3, 37);
    const equal = { ...other, values: other.values.map((_, index) => element[index % 37]) };
    expectSameBits(
      await changed(backend, equal, (kernels, x) => kernels.relaxSpread(x, variancesOf(other), 0.9)),
      equal.values,
    );
  });
});

function randomMatrix(seed: number, rows: number, columnCount: number): SparseMatrix {
  const rowStarts = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) rowStarts[row + 1] = rowStarts[row] + ((seed + row) % 5);
  const columns = Int32Array.from(noise(seed, rowStarts[rows]), (draw) => Math.floor(Math.abs(draw) * columnCount));
  return { rowStarts, columns, weights: noise(seed + 1, columns.length) };
}

/** The output of every kernel on one random input, by name. */
async function everyOutput(backend: Backend, seed: number, members: number, size: number) {
  const ensemble = noisyEnsemble(seed, members, size);
  const other = noisyEnsemble(seed + 1, members, size);
  const weights = noise(seed + 2, size).map(Math.abs);
  const picks = Int32Array.from(noise(seed + 3, members), (draw) => Math.floor(Math.abs(draw) * members));
  const [mean, variance, product] = [new Float64Array(size), new Float64Array(size), emptyEnsemble(members, 23)];
  await backend.ensembles.moments(ensemble, mean, variance);
  await backend.ensembles.multiplySparse(randomMatrix(seed, 23, size), ensemble, product);
  const score = await backend.ensembles.score(ensemble, noise(seed + 4, size), weights);
  return Object.entries({
    mean,
    variance,
    product: product.values,
    score: [score.squaredError, score.variance],
    unbounded: [await backend.ensembles.firstUnboundedMember(ensemble, 1 - 0.3 / size)],
    copy: await changed(backend, ensemble, (k, x) => k.copy(other, x)),
    factor: await changed(backend, ensemble, (k, x) => k.scalePerturbations(x, 1.12)),
    factors: await changed(backend, ensemble, (k, x) => k.scalePerturbations(x, weights)),
    rtpp: await changed(backend, ensemble, (k, x) => k.relaxPerturbations(x, other, 0.75)),
    rtps: await changed(backend, ensemble, (k, x) => k.relaxSpread(x, variancesOf(other), 0.82)),
    additive: await changed(backend, ensemble, (k, x) => k.addCentredSamples(x, other, picks, 1.4)),
  });
}

test("every vector level agrees with the reference at awkward sizes", async () => {
  const sizes = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 41, max: 5000 }));
  const property = fc.asyncProperty(fc.nat(1_000_000), fc.constantFrom(2, 7, 21), sizes, async (...input) => {
    const expected = await everyOutput(reference, ...input);
    for (const [name, backend] of nativeBackends) {
      for (const [index, [kernel, actual]] of (await everyOutput(backend, ...input)).entries()) {
        expectClose(actual, expected[index][1], AGREEMENT, `${name} ${kernel}`);
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
