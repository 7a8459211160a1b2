import { describe, expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { linearAlgebra, matrix, transposed } from "../../lib/extend.js";
import { Ledger } from "../../lib/tools/verify/ledger.js";
import { shadowBackend } from "../../lib/tools/verify/shadow-backend.js";
import { expectClose, noise, noisyEnsemble } from "../support/arrays.js";
import { reference } from "../support/backends.js";

const native = createBackend({ threads: 1 });

const of = (...rows: number[][]) => matrix(rows.length, rows[0].length, (i, j) => rows[i][j]);
const at = (a, i: number, j: number) => a.values[i * a.size + j];
const diagonal = (values) => matrix(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
const identity = (order: number) => diagonal(new Array(order).fill(1));
const times = (...factors) =>
  factors.reduce((a, b) =>
    matrix(a.members, b.size, (i, j) => {
      let sum = 0;
      for (let k = 0; k < a.size; k++) sum += at(a, i, k) * at(b, k, j);
      return sum;
    }),
  );
const gram = (a) => times(a, transposed(a));
const scaled = (a, factor: number) => ({ ...a, values: a.values.map((value) => value * factor) });
const hilbert = (order: number) => matrix(order, order, (i, j) => 1 / (i + j + 1));
const secondDifference = (order: number) => matrix(order, order, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
const ofRank = (seed, rank, rows, columns) =>
  times(noisyEnsemble(seed, rows, rank), noisyEnsemble(-seed, rank, columns));

/** A reflection, which is orthogonal, gives a full matrix with any eigenvalues. */
function withEigenvalues(values: number[]) {
  const v = noise(3, values.length);
  const square = v.reduce((sum, entry) => sum + entry * entry, 0);
  const reflection = matrix(v.length, v.length, (i, j) => Number(i === j) - (2 * v[i] * v[j]) / square);
  return times(reflection, diagonal(values), reflection);
}

const SYMMETRIC = {
  "1 × 1": of([-3]),
  zero: matrix(3, 3),
  identity: identity(4),
  "opposite eigenvalues": of([0, 1], [1, 0]),
  "repeated eigenvalues": withEigenvalues([2, 2, 2, -2, -2, 0, 0]),
  "close eigenvalues": withEigenvalues([1 + 1e-9, 1, 1 - 1e-13, 0.5]),
  "low rank": gram(noisyEnsemble(1, 40, 3)),
  hilbert: hilbert(12),
  huge: scaled(secondDifference(5), 1e200),
  tiny: scaled(secondDifference(5), 1e-200),
};
const RECTANGULAR = {
  ...SYMMETRIC,
  wide: noisyEnsemble(1, 5, 60),
  tall: noisyEnsemble(2, 60, 5),
  row: noisyEnsemble(3, 1, 4),
  column: noisyEnsemble(3, 4, 1),
  "wide of low rank": ofRank(4, 2, 6, 9),
  "tall of low rank": ofRank(5, 3, 30, 20),
  ones: matrix(5, 7, () => 1),
  "a zero row": of([1, 2, 3], [0, 0, 0], [1, 2, 3]),
};

describe.each([
  ["native", native],
  ["reference", reference],
])("%s", (_, backend) => {
  const algebra = linearAlgebra({ backend });
  const { multiply, symmetricEigen, mapEigenvalues, svd, cholesky, solve, solvePositiveDefinite, solveTriangular } =
    algebra;

  test.each([
    [2, 3, 4],
    [131, 2, 2051],
  ])("multiplies %d × %d × %d in every form", async (rows, terms, columns) => {
    const [a, b] = [noisyEnsemble(1, rows, terms), noisyEnsemble(2, terms, columns)];
    const expected = times(a, b).values;
    expectClose((await multiply(a, b)).values, expected, 1e-15);
    expectClose((await multiply(a, transposed(b), "ABt")).values, expected, 1e-15);
    expectClose((await multiply(transposed(a), b, "AtB")).values, expected, 1e-15);
    expectClose((await multiply(transposed(a), transposed(b), "AtBt")).values, expected, 1e-15);
  });

  test("takes plain matrices, vectors and empty matrices", async () => {
    const a = { rows: 2, columns: 2, values: Float64Array.of(1, 2, 3, 4) };
    expect(await multiply(a, Float64Array.of(1, 1), "AtB")).toEqual(Float64Array.of(4, 6));
    expectClose(await solve(a, Float64Array.of(5, 11)), [1, 2], 1e-14);
    expect([...a.values]).toEqual([1, 2, 3, 4]);
    expect(await multiply(matrix(0, 3), matrix(0, 3), "AtB")).toEqual(matrix(3, 3));
    expect(await solvePositiveDefinite(matrix(0, 0), matrix(0, 2))).toEqual(matrix(0, 2));
    expect(await solve(a, matrix(2, 0))).toEqual(matrix(2, 0));
    expect((await svd(matrix(3, 0))).left).toEqual(matrix(0, 3));
    expect(await mapEigenvalues(matrix(0, 0), Math.sqrt)).toEqual(matrix(0, 0));
  });

  test("the second difference has sines for eigenvectors, in the stated order and signs", async () => {
    const angle = (mode: number) => ((9 - mode) * Math.PI) / 10;
    const sines = matrix(9, 9, (mode, j) => Math.sin((j + 1) * angle(mode)) / Math.sqrt(5));
    const expected = Array.from({ length: 9 }, (_, mode) => 2 - 2 * Math.cos(angle(mode)));
    const { values, vectors } = await symmetricEigen(secondDifference(9));
    expectClose(values, expected, 1e-14);
    expectClose(vectors.values, sines.values, 1e-13);
    const singular = await svd(scaled(secondDifference(9), -1));
    expectClose(singular.values, expected, 1e-14);
    expectClose(singular.right.values, sines.values, 1e-13);
    expectClose(singular.left.values, scaled(sines, -1).values, 1e-13);
  });

  test.each(Object.entries(SYMMETRIC))("eigenpairs rebuild the matrix: %s", async (_, a) => {
    const { values, vectors } = await symmetricEigen(a);
    expect(values).toEqual(values.slice().sort((x, y) => y - x));
    expectClose(gram(vectors).values, identity(a.size).values, 1e-13);
    expectClose(times(transposed(vectors), diagonal(values), vectors).values, a.values, 1e-12);
  });

  test.each(Object.entries(RECTANGULAR))("the SVD rebuilds the matrix: %s", async (_, a) => {
    const { values, left, right } = await svd(a);
    expect(values).toEqual(values.map(Math.abs).sort((x, y) => y - x));
    for (const vectors of [left, right]) expectClose(gram(vectors).values, identity(values.length).values, 1e-13);
    expectClose(times(transposed(left), diagonal(values), right).values, a.values, 1e-13);
  });

  test("functions of a matrix", async () => {
    expectClose((await mapEigenvalues(of([5, 4], [4, 5]), Math.sqrt)).values, [2, 1, 1, 2], 1e-14);
    const root = await mapEigenvalues(withEigenvalues([4, 4, 4, 1]), (value) => value ** -0.5);
    expectClose(root.values, withEigenvalues([0.5, 0.5, 0.5, 1]).values, 1e-14);
  });

  test("the factor of min(i, j) is a triangle of ones, and the solves invert it", async () => {
    const a = matrix(6, 6, (i, j) => 1 + Math.min(i, j));
    const lower = await cholesky(a);
    expectClose(lower.values, matrix(6, 6, (i, j) => Number(j <= i)).values, 1e-14);
    const inverse = secondDifference(6).values.fill(1, -1);
    expectClose((await solvePositiveDefinite(a, identity(6))).values, inverse, 1e-13);
    expectClose((await solve(a, identity(6))).values, inverse, 1e-13);
    const squares = Float64Array.of(1, 4, 9, 16, 25, 36);
    expectClose(await solveTriangular(lower, squares), [1, 3, 5, 7, 9, 11], 1e-14);
    expectClose(await solveTriangular(transposed(lower), squares), [-3, -5, -7, -9, -11, 36], 1e-14);
  });

  test("a general solve pivots, and units do not make a matrix singular", async () => {
    expectClose(await solve(of([0, 2], [4, 0]), Float64Array.of(2, 8)), [2, 1], 1e-15);
    const [a, x] = [noisyEnsemble(1, 30, 30), noisyEnsemble(2, 30, 4)];
    expectClose((await solve(a, times(a, x))).values, x.values, 1e-11);
    for (const solver of [solve, solvePositiveDefinite]) {
      const [large, small] = await solver(of([2e20, 1], [1, 2e-20]), Float64Array.of(3e10, 3e-10));
      expectClose([large * 1e10, small * 1e-10], [1, 1], 1e-14);
    }
  });

  test("a matrix that is singular but for rounding is always refused", async () => {
    for (let seed = 1; seed <= 60; seed++) {
      const order = 2 + (seed % 20);
      await expect(cholesky(gram(noisyEnsemble(seed, order, order - 1)))).rejects.toThrow("not positive definite");
      await expect(solve(ofRank(seed, order - 1, order, order), noise(1, order))).rejects.toThrow("singular");
    }
  });

  const two = Float64Array.of(1, 1);
  // biome-ignore format: a table
  test.each([
    ["ENSDA_INVALID_LENGTH", "no product AB of A 2 × 3 and B 2 × 3", () => multiply(matrix(2, 3), matrix(2, 3))],
    ["ENSDA_INVALID_LENGTH", "must be square, not 2 × 3", () => solve(matrix(2, 3), two)],
    ["ENSDA_INVALID_LENGTH", "A is 3 × 3, but B is 2 × 1", () => solve(identity(3), two)],
    ["ENSDA_INVALID_LENGTH", "is 2 × 2, but has 2 values", () => svd({ rows: 2, columns: 2, values: two })],
    ["ENSDA_INVALID_TYPE", "must be a matrix", () => svd([[1, 2]] as never)],
    ["ENSDA_INVALID_TYPE", "must be a matrix", () => multiply(identity(2), undefined as never)],
    ["ENSDA_INVALID_ARGUMENT", "whole numbers", () => svd({ values: two } as never)],
    ["ENSDA_INVALID_ARGUMENT", "one of AB, ABt", () => multiply(identity(2), two, "ATB" as never)],
    ["ENSDA_INVALID_ARGUMENT", "cannot be transposed", () => multiply(matrix(2, 1), two, "ABt")],
    ["ENSDA_INVALID_ARGUMENT", "not symmetric", () => symmetricEigen(of([1, 2], [2.001, 1]))],
    ["ENSDA_INVALID_ARGUMENT", "not symmetric", () => solvePositiveDefinite(of([1e6, 0], [1e-3, 1e-6]), two)],
    ["ENSDA_INVALID_ARGUMENT", "both sides", () => solveTriangular(of([1, 2], [3, 4]), two)],
    ["ENSDA_NOT_FINITE", "NaN in row 0, column 1", () => symmetricEigen(of([1, Number.NaN], [0, 1]))],
    ["ENSDA_NOT_FINITE", "B has Infinity", () => solve(identity(1), Float64Array.of(1 / 0))],
    ["ENSDA_NOT_FINITE", "-1 is mapped to NaN", () => mapEigenvalues(of([-1]), Math.sqrt)],
    ["ENSDA_NUMERICAL", "not positive definite", () => cholesky(of([1, 1.5], [1.5, 1]))],
    ["ENSDA_NUMERICAL", "not positive definite", () => cholesky(of([-1]))],
    ["ENSDA_NUMERICAL", "not positive definite", () => cholesky(matrix(2, 2))],
    ["ENSDA_NUMERICAL", "not positive definite", () => cholesky(of([1e-300, 1e300], [1e300, 1e-300]))],
    ["ENSDA_NUMERICAL", "singular", () => solve(of([1, 2], [2, 4]), two)],
    ["ENSDA_NUMERICAL", "singular", () => solve(of([1, 0], [2, 0]), two)],
    ["ENSDA_NUMERICAL", "singular", () => solve(hilbert(14), noise(1, 14))],
    ["ENSDA_NUMERICAL", "singular", () => solveTriangular(of([1, 0], [2, 0]), two)],
    ["ENSDA_NUMERICAL", "overflowed", () => multiply(of([1e200]), of([1e200]))],
    ["ENSDA_NUMERICAL", "overflowed", () => solve(of([1e-200]), of([1e200]))],
    ["ENSDA_NUMERICAL", "overflowed", () => symmetricEigen(matrix(3, 3, () => 1e308))],
    ["ENSDA_ABORTED", "aborted", () => linearAlgebra({ backend, signal: AbortSignal.abort() }).svd(identity(2))],
  ])("%s: %s", async (code, message, call) => {
    await expect(call()).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  });
});

test("the backends give the same vectors where they are unique", async () => {
  const [first, second] = [native, reference].map((backend) => linearAlgebra({ backend }));
  for (const a of [RECTANGULAR.wide, RECTANGULAR.tall, noisyEnsemble(7, 20, 20)]) {
    const [ours, theirs] = [await first.svd(a), await second.svd(a)];
    for (const side of ["left", "right"]) expectClose(ours[side].values, theirs[side].values, 1e-11);
  }
  const a = gram(noisyEnsemble(8, 40, 60));
  expectClose((await first.symmetricEigen(a)).vectors.values, (await second.symmetricEigen(a)).vectors.values, 1e-10);
});

describe("verify", () => {
  async function differenceIn(work, kernel?: string, spoil?) {
    const spoilt = async (...args) => {
      await native.matrices[kernel](...args);
      spoil(...args);
    };
    const tested = { ...native, matrices: { ...native.matrices, ...(kernel && { [kernel]: spoilt }) } };
    const ledger = new Ledger(0, "full");
    await work(linearAlgebra({ backend: shadowBackend(tested, reference, ledger) }));
    return ledger.largestDifference;
  }

  test("raises no alarm at equal eigenvalues, low rank or bad conditioning", async () => {
    const difference = await differenceIn(async (algebra) => {
      for (const a of Object.values(SYMMETRIC)) await algebra.mapEigenvalues(a, Math.abs);
      for (const a of Object.values(RECTANGULAR)) await algebra.svd(a);
      for (const a of [hilbert(9), secondDifference(30), of([2e20, 1], [1, 2e-20])]) {
        await algebra.solve(a, identity(a.rows));
        await algebra.solvePositiveDefinite(a, identity(a.rows));
      }
    });
    expect(difference).toBeGreaterThan(0);
    expect(difference).toBeLessThan(1e-11);
  });

  const nudge = ({ values }) => values.fill(values.at(-1) + 1e-7, -1);
  const negate = ({ values }) => values.set(values.map((value) => -value));
  test.each([
    ["symmetricEigen", SYMMETRIC["low rank"], (_a, _values, vectors) => nudge(vectors)],
    ["svd", RECTANGULAR["wide of low rank"], (_a, _values, _left, right) => nudge(right)],
    ["svd", RECTANGULAR.tall, (_a, _values, left) => negate(left)],
    ["cholesky", secondDifference(4), (_a, lower) => nudge(lower)],
    ["cholesky", secondDifference(4), (_a, lower) => negate(lower)],
    ["solve", secondDifference(4), (_a, _shape, _b, solution) => nudge(solution)],
  ])("finds an error planted in %s", async (kernel, a, spoil) => {
    expect(await differenceIn((algebra) => algebra[kernel](a, noise(1, 4)), kernel, spoil)).toBeGreaterThan(1e-9);
  });
});
