/** Rules for the kernels that know no grid. Their arrays may mix any units, so each element has its own scale. */

import { type Ensemble, memberOf } from "../../core/ensemble.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import type { MatrixShape } from "../../core/kernels/matrices.js";
import { PROGRESS } from "../../core/kernels/minimizer.js";
import { matrix, transposed } from "../../core/matrix.js";
import { byElement, byRun, elementMagnitudes, LEAST_INCREMENT, type Output } from "./difference.js";
import type { BackendRules } from "./rule.js";

/** For a kernel that updates each element from that element's own members, so that no other sets its rounding. */
function updatedElements(ensemble: Ensemble): Output[] {
  return [{ name: "ensemble", values: ensemble.values, groupOf: byElement(ensemble), leastChange: LEAST_INCREMENT }];
}

const analysis = ({ ensemble }: AnalysisProblem) => updatedElements(ensemble);

const filled = (name: string, { values }: Ensemble): Output[] => [{ name, values }];
const addedTo = (name: string, { values }: Ensemble): Output[] => [{ name, values, leastChange: LEAST_INCREMENT }];
const whole = (name: string, values: Float64Array): Output => ({ name, values, groupOf: () => 0 });

/** Σ weight × u vᵀ over pairs of rows. Unlike eigenvectors, it is the same for either sign and however ties are broken. */
function outerProducts(left: Ensemble, right = left, weights?: Float64Array): Float64Array {
  const sums = new Float64Array(left.size * right.size);
  for (let member = 0; member < left.members; member++) {
    const row = memberOf(right, member);
    for (const [first, entry] of memberOf(left, member).entries()) {
      const factor = (weights?.[member] ?? 1) * entry;
      for (let second = 0; second < right.size; second++) sums[first * right.size + second] += factor * row[second];
    }
  }
  return sums;
}

/** What fixes an eigen-solve. Any other orthonormal vectors of equal values give the same. */
const eigenpairs = (values: Float64Array, vectors: Ensemble): Output[] => [
  whole("eigenvalues", values),
  whole("eigenvectors", outerProducts(vectors, vectors, values)),
  whole("orthogonality", outerProducts(vectors)),
];

/** L Lᵀ, whose rounding does not grow with the condition number as L's does, and the signs that make L unique. */
function choleskyOutputs({ size, values }: Ensemble, lower: Ensemble): Output[] {
  const deviation = (at: number) => Math.sqrt(values[at * (size + 1)]);
  const leastScale = (index: number) => deviation(Math.floor(index / size)) * deviation(index % size);
  const signs = matrix(size, size, (row, column) => (column < row ? 0 : Math.sign(lower.values[row * size + column])));
  return [{ name: "product", values: outerProducts(transposed(lower)), leastScale }, ...filled("triangle", signs)];
}

/** A X, for the same reason. Pivoting spreads a share of a row's largest possible term over all of its sums. */
function solveOutputs({ size, values }: Ensemble, shape: MatrixShape, solution: Ensemble): Output[] {
  const isRead = (row: number, column: number) => shape !== (column > row ? "lower" : "upper") || row === column;
  const columns = matrix(size, size, (column, row) => (isRead(row, column) ? values[row * size + column] : 0));
  const magnitudes = (each: Ensemble): Ensemble => ({ ...each, values: each.values.map(Math.abs) });
  const terms = outerProducts(magnitudes(columns), magnitudes(solution));
  const [ofRows, ofSolutions] = [columns, solution].map(elementMagnitudes);
  const leastScale = (index: number) =>
    terms[index] + LEAST_INCREMENT * ofRows[Math.floor(index / solution.size)] * ofSolutions[index % solution.size];
  return [{ name: "matrix × solution", values: outerProducts(columns, solution), leastScale }];
}

/** A statistic of each element, whose rounding is that of the members raised to `power`. */
function statistic(name: string, values: Float64Array, ensemble: Ensemble, share: number, power = 1): Output {
  const magnitudes = elementMagnitudes(ensemble);
  return { name, values, leastScale: (element) => (share * magnitudes[element]) ** power };
}

/** The step that solves a problem leaves a residual of pure rounding, so its square has the scale of the search's. */
function searchProgress({ values, size }: Ensemble): Output {
  const leastScale = (index: number) =>
    LEAST_INCREMENT ** 2 * values[index - (index % size) + PROGRESS.directionSquare];
  return { name: "progress", values, leastScale };
}

export const algebraRules = {
  filters: { ensrf: analysis, etkf: analysis, letkf: analysis },
  updates: {
    applyWeights: updatedElements,
    denkf: analysis,
    stochasticEnkf: analysis,
    rotatePerturbations: updatedElements,
    excessVariance: (_background, _analysed, _target, excess) => [whole("excess", outerProducts(transposed(excess)))],
  },
  ensembles: {
    copy: (_source, target) => filled("target", target),
    firstUnboundedMember: () => [],
    moments: (ensemble, mean, variance) => [
      statistic("mean", mean, ensemble, 1),
      statistic("variance", variance, ensemble, LEAST_INCREMENT, 2),
    ],
    score: () => [],
    multiplySparse: { outputs: (_matrix, _input, output) => filled("output", output), isSumOfProducts: true },
    scalePerturbations: updatedElements,
    relaxPerturbations: updatedElements,
    relaxSpread: updatedElements,
    addCentredSamples: updatedElements,
  },
  inflation: {
    anderson: (_problem, _localization, { factors, sds }) => [
      { name: "factors", values: factors, leastChange: LEAST_INCREMENT },
      { name: "sds", values: sds, leastChange: LEAST_INCREMENT },
    ],
    localSums: { outputs: (_problem, _localization, sums) => filled("sums", sums), isSumOfProducts: true },
  },
  hybrid: {
    modulate: { outputs: (_members, _fields, increments) => addedTo("increments", increments), isSumOfProducts: true },
    demodulate: { outputs: (_members, _sensitivities, fields) => filled("fields", fields), isSumOfProducts: true },
  },
  matrices: {
    multiply: { outputs: (_first, _second, _form, product) => filled("product", product), isSumOfProducts: true },
    symmetricEigen: (_matrix, values, vectors) => eigenpairs(values, vectors),
    svd: (_matrix, values, left, right) => [
      whole("singular values", values),
      whole("singular vectors", outerProducts(left, right, values)),
      ...[left, right].map((vectors) => whole("orthogonality", outerProducts(transposed(vectors)))),
    ],
    cholesky: choleskyOutputs,
    solve: (given, shape, _right, solution) => solveOutputs(given, shape, solution),
  },
  modes: {
    innerProducts: { outputs: (_first, _second, products) => filled("products", products), isSumOfProducts: true },
    addCombinations: { outputs: (_weights, _basis, target) => addedTo("target", target), isSumOfProducts: true },
    principalAxes: (_vectors, axes, squares) => eigenpairs(squares, axes),
    localizedProducts: {
      outputs: (_samples, _localization, _vectors, products) => filled("products", products),
      isSumOfProducts: true,
    },
  },
  minimizer: {
    addScaled: (_source, _factor, target) => addedTo("target", target),
    squaredLengths: (_vectors, values) => [{ name: "squares", values }],
    weigh: (departures, _weights, values) => [...filled("departures", departures), { name: "squares", values }],
    conjugateStep: (search, _products, _limits, progress) => [
      ...(["solution", "residual", "direction"] as const).map((name) => {
        const { values, size } = search[name];
        return { name, values, groupOf: byRun(size), leastChange: LEAST_INCREMENT };
      }),
      searchProgress(progress),
    ],
  },
  verification: {
    ranks: (_ensemble, _target, below, ties) => [
      { name: "below", values: below },
      { name: "ties", values: ties },
    ],
    distances: (ensemble, _target, toTarget, betweenMembers) => [
      statistic("toTarget", toTarget, ensemble, LEAST_INCREMENT),
      statistic("betweenMembers", betweenMembers, ensemble, LEAST_INCREMENT),
    ],
    principalVariances: (_ensemble, _weights, variances) => [whole("eigenvalues", variances)],
    // Axes of no variance are left zero, so they are not orthonormal.
    principalAxes: ({ members }, _weights, variances, values) =>
      eigenpairs(variances, { members, size: members, values }).slice(0, 2),
  },
} satisfies Partial<BackendRules>;
