import type { Context } from "./context.js";
import { memberOf } from "./ensemble.js";
import { EnsdaError, refuse, refuseLength } from "./errors.js";
import type { MatrixShape, ProductForm } from "./kernels/matrices.js";
import { asMatrix, type Matrix, type MatrixLike, matrix, transposed } from "./matrix.js";

/** A Float64Array counts as one column, and then the answer is a Float64Array too. */
export type MatrixOrVector = MatrixLike | Float64Array;
export type SameKind<Given> = Given extends Float64Array ? Float64Array : Matrix;

/**
 * Small dense linear algebra. Results are new, and arguments are left alone. Eigenvalues and singular values come
 * largest first. Their vectors are orthonormal *rows*, whose first entry larger than 0.1 / √length is positive. Backends
 * therefore agree to rounding, except in vectors that are not unique: those of equal values, or of a zero singular value.
 */
export interface LinearAlgebra {
  /** A B, or the product that `form` names: "ABt" is A Bᵀ. */
  multiply<B extends MatrixOrVector>(a: MatrixLike, b: B, form?: ProductForm): Promise<SameKind<B>>;
  /** A = vectorsᵀ diag(values) vectors. */
  symmetricEigen(a: MatrixLike): Promise<{ values: Float64Array; vectors: Matrix }>;
  /** The symmetric matrix with A's eigenvectors and `map` of its eigenvalues: `Math.sqrt` gives the symmetric root. */
  mapEigenvalues(a: MatrixLike, map: (eigenvalue: number) => number): Promise<Matrix>;
  /** A = leftᵀ diag(values) right, with as many values as A's shorter side. The signs of `left` follow `right`. */
  svd(a: MatrixLike): Promise<{ values: Float64Array; left: Matrix; right: Matrix }>;
  /** The lower-triangular L with a positive diagonal and A = L Lᵀ. */
  cholesky(a: MatrixLike): Promise<Matrix>;
  /** X with A X = B. A is singular if its condition number passes about 1e14, once rows and columns are scaled to 1. */
  solve<B extends MatrixOrVector>(a: MatrixLike, b: B): Promise<SameKind<B>>;
  solvePositiveDefinite<B extends MatrixOrVector>(a: MatrixLike, b: B): Promise<SameKind<B>>;
  /** A is lower or upper triangular, with zeros on the other side. */
  solveTriangular<B extends MatrixOrVector>(a: MatrixLike, b: B): Promise<SameKind<B>>;
}

const FORMS: readonly ProductForm[] = ["AB", "ABt", "AtB", "AtBt"];

const shapeOf = (given: Matrix): string => `${given.rows} × ${given.columns}`;

function firstNotFinite(values: Float64Array): number {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return at;
  return -1;
}

function finite(name: string, given: MatrixOrVector): Matrix {
  const found = asMatrix(
    name,
    given instanceof Float64Array ? { rows: given.length, columns: 1, values: given } : given,
  );
  const at = firstNotFinite(found.values);
  if (at < 0) return found;
  const place = `row ${Math.floor(at / found.columns)}, column ${at % found.columns}`;
  throw new EnsdaError("ENSDA_NOT_FINITE", `${name} has ${found.values[at]} in ${place}`);
}

function square(name: string, given: MatrixLike): Matrix {
  const found = finite(name, given);
  return found.rows === found.columns ? found : refuseLength(`${name} must be square, not ${shapeOf(found)}`);
}

/** Mirrored entries may differ by the rounding of a product: beside their two variances, or beside the largest entry. */
function symmetric(name: string, given: MatrixLike): Matrix {
  const found = square(name, given);
  const { rows, values } = found;
  let floor: number | undefined;
  for (let i = 1; i < rows; i++) {
    for (let j = 0; j < i; j++) {
      const gap = Math.abs(values[i * rows + j] - values[j * rows + i]);
      if (gap <= 1e-9 * Math.sqrt(Math.abs(values[i * rows + i])) * Math.sqrt(Math.abs(values[j * rows + j]))) continue;
      floor ??= 1e-14 * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) * rows;
      if (gap <= floor) continue;
      refuse(
        `${name} is not symmetric: (${i}, ${j}) is ${values[i * rows + j]}, (${j}, ${i}) is ${values[j * rows + i]}`,
      );
    }
  }
  return found;
}

function triangleOf({ rows, values }: Matrix): MatrixShape {
  if (values.every((value, at) => value === 0 || at % rows <= at / rows)) return "lower";
  if (values.every((value, at) => value === 0 || at % rows >= Math.floor(at / rows))) return "upper";
  return refuse("solveTriangular: A has entries on both sides of its diagonal");
}

function checkNoOverflow(name: string, values: Float64Array): void {
  if (firstNotFinite(values) >= 0) throw new EnsdaError("ENSDA_NUMERICAL", `${name}: the result overflowed`);
}

function answer<B>(name: string, b: B, result: Matrix): SameKind<B> {
  checkNoOverflow(name, result.values);
  return (b instanceof Float64Array ? result.values : result) as SameKind<B>;
}

/** The first sizeable entry decides, since the largest is often tied with one of the other sign. */
function fixSigns(vectors: Matrix, partners?: Matrix): void {
  const least = 0.1 / Math.sqrt(vectors.columns);
  for (let row = 0; row < vectors.rows; row++) {
    let at = row * vectors.columns;
    while (Math.abs(vectors.values[at]) <= least) at++;
    if (vectors.values[at] > 0) continue;
    for (const flipped of partners ? [vectors, partners] : [vectors]) {
      const entries = memberOf(flipped, row);
      for (let column = 0; column < entries.length; column++) entries[column] = 0 - entries[column];
    }
  }
}

/** On a component's context, or on `{ backend }`. A matrix may be empty, as where no observation is in reach. */
export function linearAlgebra({ backend, signal }: Pick<Context, "backend" | "signal">): LinearAlgebra {
  const kernels = backend?.matrices ?? refuse("linearAlgebra takes a component's context, or { backend }");

  async function solved(name: string, a: Matrix, shape: MatrixShape, b: MatrixOrVector): Promise<Matrix> {
    const right = finite(`${name}: B`, b);
    if (right.rows !== a.rows) refuseLength(`${name}: A is ${shapeOf(a)}, but B is ${shapeOf(right)}`);
    const solution = matrix(right.rows, right.columns);
    if (a.rows > 0) await kernels.solve(a, shape, right, solution, signal);
    checkNoOverflow(name, solution.values);
    return solution;
  }

  const algebra: LinearAlgebra = {
    async multiply(a, b, form = "AB") {
      if (!FORMS.includes(form)) refuse(`multiply: the form must be one of ${FORMS.join(", ")}`);
      const [first, second] = [finite("multiply: A", a), finite("multiply: B", b)];
      if (b instanceof Float64Array && form.endsWith("t"))
        refuse("multiply: a vector is a column, and cannot be transposed");
      const [rows, terms] = form.startsWith("At") ? [first.columns, first.rows] : [first.rows, first.columns];
      const [others, columns] = form.endsWith("t") ? [second.columns, second.rows] : [second.rows, second.columns];
      if (terms !== others)
        refuseLength(`multiply: no product ${form} of A ${shapeOf(first)} and B ${shapeOf(second)}`);
      const product = matrix(rows, columns);
      if (rows * terms * columns > 0) await kernels.multiply(first, second, form, product, signal);
      return answer("multiply", b, product);
    },
    async symmetricEigen(a) {
      const given = symmetric("symmetricEigen: A", a);
      const [values, vectors] = [new Float64Array(given.rows), matrix(given.rows, given.rows)];
      if (given.rows > 0) await kernels.symmetricEigen(given, values, vectors, signal);
      checkNoOverflow("symmetricEigen", values);
      fixSigns(vectors);
      return { values, vectors };
    },
    async mapEigenvalues(a, map) {
      const { values, vectors } = await algebra.symmetricEigen(a);
      const mapped = values.map((value) => map(value));
      const at = firstNotFinite(mapped);
      if (at >= 0) throw new EnsdaError("ENSDA_NOT_FINITE", `mapEigenvalues: ${values[at]} is mapped to ${mapped[at]}`);
      const { rows } = vectors;
      const scaled = matrix(rows, rows, (row, column) => mapped[row] * vectors.values[row * rows + column]);
      return algebra.multiply(vectors, scaled, "AtB");
    },
    async svd(a) {
      const given = finite("svd: A", a);
      const values = new Float64Array(Math.min(given.rows, given.columns));
      const [left, right] = [matrix(values.length, given.rows), matrix(values.length, given.columns)];
      if (values.length > 0) await kernels.svd(given, values, left, right, signal);
      checkNoOverflow("svd", values);
      fixSigns(right, left);
      return { values, left, right };
    },
    async cholesky(a) {
      const given = symmetric("cholesky: A", a);
      const lower = matrix(given.rows, given.rows);
      if (given.rows > 0) await kernels.cholesky(given, lower, signal);
      return lower;
    },
    solve: async (a, b) => answer("solve", b, await solved("solve", square("solve: A", a), "full", b)),
    async solvePositiveDefinite(a, b) {
      const name = "solvePositiveDefinite";
      const lower = await algebra.cholesky(a);
      return answer(name, b, await solved(name, transposed(lower), "upper", await solved(name, lower, "lower", b)));
    },
    async solveTriangular(a, b) {
      const given = square("solveTriangular: A", a);
      return answer("solveTriangular", b, await solved("solveTriangular", given, triangleOf(given), b));
    },
  };
  return algebra;
}
