import type { NormalModes, VerticalMode } from "../../core/components/normal-modes.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { type HoughModes, houghModes } from "./hough.js";
import { GRAVITY } from "./normal-modes.js";

/** The modes of one vertical mode, zonal wavenumber and symmetry, as they stand in each member. */
export interface ModeAmplitudes {
  readonly verticalMode: number;
  readonly modes: HoughModes;
  /** The real part of every mode, then the imaginary part. The sum of the two squares is the mode's energy. */
  readonly amplitudes: Ensemble;
}

/** Spectral coefficients of weighted sums of the grid fields of each member. The next call overwrites them. */
export function spectraOfSums(
  grid: SpectralGrid,
  members: number,
  sums: number,
  transform: "analyze" | "analyzeWinds",
) {
  const points = grid.latitudes * grid.longitudes;
  const fields = sharedEnsemble(members, sums * points);
  const spectra = sharedEnsemble(members, sums * (grid.truncation + 1) * (grid.truncation + 2));
  return async (weights: readonly (readonly number[])[], states: Ensemble, { backend, signal }: Context) => {
    const matrix = { members: sums, size: states.size / points, values: Float64Array.from(weights.flat()) };
    fields.values.fill(0);
    for (let member = 0; member < members; member++) {
      const basis = { members: matrix.size, size: points, values: memberOf(states, member) };
      const target = { members: sums, size: points, values: memberOf(fields, member) };
      await backend.modes.addCombinations(matrix, basis, target, signal);
    }
    await backend.spectral[transform](grid, fields.values, spectra.values, signal);
    return spectra;
  };
}

/** Where the real part of a coefficient lies in its set. */
export function coefficientAt(truncation: number, degree: number, order: number): number {
  return order * (2 * truncation + 3 - order) + 2 * (degree - order);
}

/** The terms A, B and h of each member, as two rows: their real parts, then their imaginary parts. */
function gatherTerms(modes: HoughModes, winds: Ensemble, mass: Ensemble | undefined): Ensemble {
  const { terms, truncation, zonalWavenumber, equivalentDepthMetres } = modes;
  const rows = emptyEnsemble(2 * winds.members, terms.length);
  // Energy is half the square, and a wavenumber m > 0 also stands for −m.
  const energyScale = zonalWavenumber === 0 ? Math.SQRT1_2 : 1;
  for (const [term, { field, degree }] of terms.entries()) {
    const { size, values } = field === "geopotential" && mass ? mass : winds;
    const divisor = field === "geopotential" ? GRAVITY * equivalentDepthMetres || 1 : degree * (degree + 1);
    const scale = energyScale / Math.sqrt(divisor);
    const isDivergence = field === "divergence";
    const first = coefficientAt(truncation, degree, zonalWavenumber) + (isDivergence ? size / 2 : 0);
    for (let member = 0; member < winds.members; member++) {
      const real = scale * values[member * size + first];
      const imaginary = zonalWavenumber === 0 ? 0 : scale * values[member * size + first + 1];
      rows.values[2 * member * rows.size + term] = isDivergence ? imaginary : real;
      rows.values[(2 * member + 1) * rows.size + term] = isDivergence ? -real : imaginary;
    }
  }
  return rows;
}

async function allHoughModes({ equivalentDepthMetres }: VerticalMode, truncation: number, context: Context) {
  const all: HoughModes[] = [];
  for (let zonalWavenumber = 0; zonalWavenumber <= truncation; zonalWavenumber++) {
    for (const isSymmetric of [true, false]) {
      const modes = await houghModes({ equivalentDepthMetres, truncation, zonalWavenumber, isSymmetric }, context);
      if (modes) all.push(modes);
    }
  }
  return all;
}

/** Projects ensembles of `members` states on a model's normal modes, which it finds at its first call. */
export function modeProjector({ grid, verticalModes }: NormalModes, members: number) {
  const windSpectra = spectraOfSums(grid, members, 2, "analyzeWinds");
  const massSpectra = spectraOfSums(grid, members, 1, "analyze");
  const known: HoughModes[][] = [];
  return async function* project(states: Ensemble, context: Context): AsyncGenerator<ModeAmplitudes> {
    for (const [verticalMode, structure] of verticalModes.entries()) {
      known[verticalMode] ??= await allHoughModes(structure, grid.truncation, context);
      const winds = await windSpectra([structure.eastwardWind, structure.northwardWind], states, context);
      const mass = structure.geopotential && (await massSpectra([structure.geopotential], states, context));
      for (const modes of known[verticalMode]) {
        const products = emptyEnsemble(2 * members, modes.terms.length);
        const terms = gatherTerms(modes, winds, mass);
        await context.backend.modes.innerProducts(terms, modes.vectors, products, context.signal);
        yield { verticalMode, modes, amplitudes: { members, size: 2 * products.size, values: products.values } };
      }
    }
  };
}
