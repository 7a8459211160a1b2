/**
 * Hough modes: the free waves of the shallow-water equations about rest, in a triangular truncation. With s = √(n(n + 1))
 * and c = √(gH), the coefficients A = ζ/s, B = −iδ/s and h = Φ/c of one zonal wavenumber m carry the energy ½Σ|·|²,
 * where ζ and δ are on the unit sphere. A wave exp(i(mλ − ωt)) obeys a real symmetric eigenproblem:
 *   ω A(n) = 2Ω [−m/s² A(n) + q(n) B(n − 1) + q(n + 1) B(n + 1)]
 *   ω B(n) = 2Ω [−m/s² B(n) + q(n) A(n − 1) + q(n + 1) A(n + 1)] + (cs/a) h(n)
 *   ω h(n) = (cs/a) B(n),    q(n) = √((n² − 1)(n² − m²) / (4n² − 1)) / n
 */

import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { linearAlgebra } from "../../core/linear-algebra.js";
import { EARTH_RADIUS_KM } from "../../core/locations.js";
import { matrix } from "../../core/matrix.js";
import { GRAVITY } from "./normal-modes.js";

const TWICE_ROTATION_PER_SECOND = 2 * 7.292e-5;

export type WaveKind = "balanced" | "eastward" | "westward";

/** One of the unknowns A, B and h, at total wavenumber `degree`. */
export interface HoughTerm {
  readonly field: "vorticity" | "divergence" | "geopotential";
  readonly degree: number;
}

export interface HoughProblem {
  readonly equivalentDepthMetres: number;
  readonly truncation: number;
  readonly zonalWavenumber: number;
  /** Whether u and Φ are symmetric about the equator. The two symmetries do not couple. */
  readonly isSymmetric: boolean;
}

/** From the fastest westward to the fastest eastward. */
export interface HoughModes extends HoughProblem {
  readonly terms: readonly HoughTerm[];
  /** Orthonormal: a member for each mode, with an element for each term. */
  readonly vectors: Ensemble;
  /** ω in radians a second, positive eastward. */
  readonly frequencies: Float64Array;
  /** The mixed Rossby–gravity wave counts as balanced, and the Kelvin wave as eastward. */
  readonly kinds: readonly WaveKind[];
  /** The position of the Kelvin wave, where it is among these. */
  readonly kelvin?: number;
}

function termsOf({ equivalentDepthMetres, truncation, zonalWavenumber, isSymmetric }: HoughProblem): HoughTerm[] {
  const terms: HoughTerm[] = [];
  for (let degree = zonalWavenumber; degree <= truncation; degree++) {
    const isEven = (degree - zonalWavenumber) % 2 === 0;
    if (equivalentDepthMetres === 0) {
      if (isEven === isSymmetric) terms.push({ field: "geopotential", degree });
    } else if (isEven !== isSymmetric) {
      if (degree > 0) terms.push({ field: "vorticity", degree });
    } else if (Number.isFinite(equivalentDepthMetres)) {
      if (degree > 0) terms.push({ field: "divergence", degree });
      terms.push({ field: "geopotential", degree });
    }
  }
  return terms;
}

/** An entry of the matrix, in units of 2Ω. */
function coupling({ equivalentDepthMetres, zonalWavenumber: m }: HoughProblem, row: HoughTerm, column: HoughTerm) {
  const n = Math.max(row.degree, column.degree);
  const apart = Math.abs(row.degree - column.degree);
  if (row.field === "geopotential" || column.field === "geopotential") {
    if (apart > 0 || row === column) return 0;
    const speed = Math.sqrt(GRAVITY * equivalentDepthMetres);
    return (speed * Math.sqrt(n * (n + 1))) / (1000 * EARTH_RADIUS_KM * TWICE_ROTATION_PER_SECOND);
  }
  if (apart === 0) return -m / (n * (n + 1));
  return apart === 1 ? Math.sqrt(((n * n - 1) * (n * n - m * m)) / (4 * n * n - 1)) / n : 0;
}

/** Undefined where the truncation holds no such mode. */
export async function houghModes(problem: HoughProblem, context: Context): Promise<HoughModes | undefined> {
  const terms = termsOf(problem);
  const size = terms.length;
  if (size === 0) return undefined;
  // Negated, so that the lowest frequency comes first.
  const negated = matrix(size, size, (row, column) => -coupling(problem, terms[row], terms[column]));
  const { vectors, values } = await linearAlgebra(context).symmetricEigen(negated);
  // Each divergence term brings one gravity wave of either direction, and the balanced modes lie between them.
  const gravityWaves = terms.filter(({ field }) => field === "divergence").length;
  const firstEastward = size - gravityWaves;
  const kindAt = (mode: number) => (mode < gravityWaves ? "westward" : mode < firstEastward ? "balanced" : "eastward");
  const hasKelvin = problem.isSymmetric && problem.zonalWavenumber > 0 && gravityWaves > 0;
  return {
    ...problem,
    terms,
    vectors,
    frequencies: values.map((value) => -value * TWICE_ROTATION_PER_SECOND),
    kinds: terms.map((_, mode) => kindAt(mode)),
    ...(hasKelvin && { kelvin: firstEastward }),
  };
}
