/** Rules for the kernels that know no grid. Their arrays may mix any units, so each element has its own scale. */

import { type Ensemble, memberOf } from "../../core/ensemble.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import { PROGRESS } from "../../core/kernels/minimizer.js";
import { byRun, elementMagnitudes, LEAST_INCREMENT, type Output } from "./difference.js";
import { type BackendRules, updatedElements } from "./rule.js";

const analysis = { outputs: ({ ensemble }: AnalysisProblem) => updatedElements(ensemble) };
const update = { outputs: updatedElements };

const filled = (name: string, { values }: Ensemble): Output[] => [{ name, values }];
const addedTo = (name: string, { values }: Ensemble): Output[] => [{ name, values, leastChange: LEAST_INCREMENT }];
const whole = (name: string, values: Float64Array): Output => ({ name, values, groupOf: () => 0 });

/** Σ weight × v vᵀ over the rows v. Unlike eigenvectors, it is the same for either sign and however ties are broken. */
function outerProducts(rows: Ensemble, weights?: Float64Array): Float64Array {
  const { members, size } = rows;
  const sums = new Float64Array(size * size);
  for (let member = 0; member < members; member++) {
    const row = memberOf(rows, member);
    for (let first = 0; first < size; first++) {
      const factor = (weights?.[member] ?? 1) * row[first];
      for (let second = 0; second <= first; second++) sums[first * size + second] += factor * row[second];
    }
  }
  return sums;
}

function transposed({ members, size, values }: Ensemble): Ensemble {
  const turned = values.map((_, index) => values[(index % members) * size + Math.floor(index / members)]);
  return { members: size, size: members, values: turned };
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
    applyWeights: update,
    denkf: analysis,
    stochasticEnkf: analysis,
    rotatePerturbations: update,
    excessVariance: {
      outputs: (_background, _analysed, _target, excess) => [whole("excess", outerProducts(transposed(excess)))],
    },
  },
  ensembles: {
    copy: { outputs: (_source, target) => filled("target", target) },
    firstUnboundedMember: { outputs: () => [] },
    moments: {
      outputs: (ensemble, mean, variance) => [
        statistic("mean", mean, ensemble, 1),
        statistic("variance", variance, ensemble, LEAST_INCREMENT, 2),
      ],
    },
    score: { outputs: () => [] },
    multiplySparse: { outputs: (_matrix, _input, output) => filled("output", output), isSumOfProducts: true },
    scalePerturbations: update,
    relaxPerturbations: update,
    relaxSpread: update,
    addCentredSamples: update,
  },
  inflation: {
    anderson: {
      outputs: (_problem, _localization, { factors, sds }) => [
        { name: "factors", values: factors, leastChange: LEAST_INCREMENT },
        { name: "sds", values: sds, leastChange: LEAST_INCREMENT },
      ],
    },
    localSums: { outputs: (_problem, _localization, sums) => filled("sums", sums), isSumOfProducts: true },
  },
  hybrid: {
    modulate: { outputs: (_members, _fields, increments) => addedTo("increments", increments), isSumOfProducts: true },
    demodulate: { outputs: (_members, _sensitivities, fields) => filled("fields", fields), isSumOfProducts: true },
  },
  modes: {
    innerProducts: { outputs: (_first, _second, products) => filled("products", products), isSumOfProducts: true },
    addCombinations: { outputs: (_weights, _basis, target) => addedTo("target", target), isSumOfProducts: true },
    principalAxes: {
      outputs: (_vectors, axes, squares) => [
        whole("eigenvalues", squares),
        whole("eigenvectors", outerProducts(axes, squares)),
        whole("orthogonality", outerProducts(axes)),
      ],
    },
    localizedProducts: {
      outputs: (_samples, _localization, _vectors, products) => filled("products", products),
      isSumOfProducts: true,
    },
  },
  minimizer: {
    addScaled: { outputs: (_source, _factor, target) => addedTo("target", target) },
    squaredLengths: { outputs: (_vectors, values) => [{ name: "squares", values }] },
    weigh: {
      outputs: (departures, _weights, values) => [...filled("departures", departures), { name: "squares", values }],
    },
    conjugateStep: {
      outputs: (search, _products, _limits, progress) => [
        ...(["solution", "residual", "direction"] as const).map((name) => {
          const { values, size } = search[name];
          return { name, values, groupOf: byRun(size), leastChange: LEAST_INCREMENT };
        }),
        searchProgress(progress),
      ],
    },
  },
  verification: {
    ranks: {
      outputs: (_ensemble, _target, below, ties) => [
        { name: "below", values: below },
        { name: "ties", values: ties },
      ],
    },
    distances: {
      outputs: (ensemble, _target, toTarget, betweenMembers) => [
        statistic("toTarget", toTarget, ensemble, LEAST_INCREMENT),
        statistic("betweenMembers", betweenMembers, ensemble, LEAST_INCREMENT),
      ],
    },
    principalVariances: { outputs: (_ensemble, _weights, variances) => [whole("eigenvalues", variances)] },
    principalAxes: {
      outputs: ({ members }, _weights, variances, values) => [
        whole("eigenvalues", variances),
        whole("eigenvectors", outerProducts({ members, size: members, values }, variances)),
      ],
    },
  },
} satisfies Partial<BackendRules>;
