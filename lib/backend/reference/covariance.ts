import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { CovarianceKernels, SpectralRoot } from "../../core/kernels/covariance.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import { eachMember } from "./pacer.js";
import { checkGrid, sphereOf, split } from "./sphere.js";

function sizesOf(root: SpectralRoot) {
  check.object("root", root);
  const { grid, windLevels, scalars } = root;
  checkGrid("root.grid", grid);
  check.integer("root.windLevels", windLevels, 0);
  check.integer("root.scalars", scalars, windLevels === 0 ? 1 : 0);
  const fields = 2 * windLevels + scalars;
  const state = fields * grid.latitudes * grid.longitudes;
  check.finiteDoubles("root.roots", root.roots, fields * fields * (grid.truncation + 1));
  check.finiteDoubles("root.balance", root.balance, (fields - windLevels) * windLevels * (grid.truncation + 1));
  check.finiteDoubles("root.factors", root.factors, state);
  return { state, control: fields * spectrumLength(grid.truncation) };
}

/** Visits each real number of a spectrum that plays a part. */
function eachCoefficient(truncation: number, visit: (index: number, n: number, m: number) => void): void {
  for (let m = 0, index = 0; m <= truncation; m++) {
    for (let n = m; n <= truncation; n++, index += 2) {
      visit(index, n, m);
      if (m > 0) visit(index + 1, n, m);
    }
  }
}

/** Visits one entry of a matrix between two sets of spectra. */
type Entry = (row: number, column: number, weight: number) => void;

function rootEntries({ grid: { truncation }, windLevels, scalars, roots }: SpectralRoot, visit: Entry): void {
  const fields = 2 * windLevels + scalars;
  const length = spectrumLength(truncation);
  eachCoefficient(truncation, (index, n, m) => {
    for (let pair = 0; pair < fields * fields; pair++) {
      const weight = roots[pair * (truncation + 1) + n] * (m === 0 ? 1 : Math.SQRT1_2);
      visit(Math.floor(pair / fields) * length + index, (pair % fields) * length + index, weight);
    }
  });
}

/** Φ(n) = (n − 1)/n ε(n) ψ(n − 1) + (n + 2)/(n + 1) ε(n + 1) ψ(n + 1). Columns are vorticity, and rows never are. */
function balanceEntries({ grid: { truncation }, windLevels, scalars, balance }: SpectralRoot, visit: Entry): void {
  const length = spectrumLength(truncation);
  const epsilon = (n: number, m: number): number => Math.sqrt((n * n - m * m) / (4 * n * n - 1));
  eachCoefficient(truncation, (index, n, m) => {
    for (let pair = 0; n > 0 && pair < (windLevels + scalars) * windLevels; pair++) {
      const row = (windLevels + Math.floor(pair / windLevels)) * length + index;
      const column = (pair % windLevels) * length + index;
      const weight = balance[pair * (truncation + 1) + n];
      if (n > Math.max(m, 1)) visit(row, column - 2, (weight * ((n - 1) / n) * epsilon(n, m)) / (-(n - 1) * n));
      if (n < truncation) {
        visit(row, column + 2, (weight * ((n + 2) / (n + 1)) * epsilon(n + 1, m)) / (-(n + 1) * (n + 2)));
      }
    }
  });
}

function applyToMember(root: SpectralRoot, control: Float64Array, state: Float64Array): void {
  const { windLevels, scalars } = root;
  const variables = new Float64Array(control.length);
  rootEntries(root, (row, column, weight) => {
    variables[row] += weight * control[column];
  });
  balanceEntries(root, (row, column, weight) => {
    variables[row] += weight * variables[column];
  });
  const sphere = sphereOf(root.grid);
  const [spectra, fields] = [variables, state].map((values) => split(values, 2 * windLevels + scalars));
  for (let level = 0; level < windLevels; level++) {
    sphere.synthesizeWinds(spectra[level], spectra[windLevels + level], fields[level], fields[windLevels + level]);
  }
  for (let field = 2 * windLevels; field < fields.length; field++) sphere.synthesize(spectra[field], fields[field]);
  for (let element = 0; element < state.length; element++) state[element] *= root.factors[element];
}

/** Analysis is the adjoint of synthesis between the area mean and Σ over ±m, which for winds is weighted by 1/n(n + 1). */
function adjointOfMember(root: SpectralRoot, state: Float64Array, control: Float64Array): void {
  const { grid, windLevels, scalars } = root;
  const { weights } = gaussianLatitudes(grid.latitudes);
  const area = (element: number) => weights[Math.floor(element / grid.longitudes) % grid.latitudes] / grid.longitudes;
  const weighted = state.map((value, element) => (value * root.factors[element]) / area(element));
  const variables = new Float64Array(control.length);
  const sphere = sphereOf(grid);
  const [spectra, fields] = [variables, weighted].map((values) => split(values, 2 * windLevels + scalars));
  for (let level = 0; level < windLevels; level++) {
    sphere.analyzeWinds(fields[level], fields[windLevels + level], spectra[level], spectra[windLevels + level]);
  }
  for (const [field, spectrum] of spectra.entries()) {
    const isWind = field < 2 * windLevels;
    if (!isWind) sphere.analyze(fields[field], spectrum);
    eachCoefficient(grid.truncation, (index, n, m) => {
      if (isWind) spectrum[index] = n === 0 ? 0 : spectrum[index] / (n * (n + 1));
      if (m > 0) spectrum[index] *= 2;
    });
  }
  balanceEntries(root, (row, column, weight) => {
    variables[column] += weight * variables[row];
  });
  control.fill(0);
  rootEntries(root, (row, column, weight) => {
    control[column] += weight * variables[row];
  });
}

async function mapMembers(
  { input, output }: { input: Ensemble; output: Ensemble },
  [inputSize, outputSize]: readonly number[],
  signal: AbortSignal | undefined,
  action: (from: Float64Array, to: Float64Array) => void,
): Promise<void> {
  check.finiteEnsemble("input", input, { size: inputSize });
  check.ensemble("output", output, { members: input.members, size: outputSize });
  await eachMember({ input, output }, signal, action);
}

export const covarianceKernels: CovarianceKernels = {
  async applySpectral(root, input, output, signal) {
    const { control, state } = sizesOf(root);
    await mapMembers({ input, output }, [control, state], signal, (from, to) => applyToMember(root, from, to));
  },

  async adjointSpectral(root, input, output, signal) {
    const { control, state } = sizesOf(root);
    await mapMembers({ input, output }, [state, control], signal, (from, to) => adjointOfMember(root, from, to));
  },

  async convolveRing(stencil, input, output, signal) {
    check.object("stencil", stencil);
    const { points, fields, reach, weights } = stencil;
    check.integer("stencil.points", points, 1);
    check.integer("stencil.fields", fields, 1);
    check.integer("stencil.reach", reach, 0);
    if (2 * reach > points) refuse(`stencil.reach is ${reach}, more than half of ${points} points`);
    check.finiteDoubles("stencil.weights", weights, fields * fields * (2 * reach + 1));
    await mapMembers({ input, output }, [fields * points, fields * points], signal, (from, to) => {
      for (let element = 0; element < to.length; element++) {
        let next = Math.floor(element / points) * fields * (2 * reach + 1);
        to[element] = 0;
        for (let field = 0; field < fields; field++) {
          for (let lag = -reach; lag <= reach; lag++) {
            to[element] += weights[next++] * from[field * points + ((element + points + lag) % points)];
          }
        }
      }
    });
  },

  async scaleElements(factors, input, output, signal) {
    check.ensemble("input", input);
    check.finiteDoubles("factors", factors, input.size);
    await mapMembers({ input, output }, [input.size, input.size], signal, (from, to) =>
      to.set(from.map((value, element) => value * factors[element])),
    );
  },
};
