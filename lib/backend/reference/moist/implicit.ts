/** The implicit parts of an advance: gravity waves and diffusion. */

import {
  GAS_CONSTANT,
  HEAT_CAPACITY,
  type MoistDiffusion,
  RADIUS_METRES,
  REFERENCE_KELVIN,
} from "../../../core/kernels/moist.js";
import { eliminate } from "../elimination.js";
import type { Sphere } from "../sphere.js";
import { degreesOf, spectra } from "./state.js";
import type { Vertical } from "./vertical.js";

/** L at degree n, on the vector (T by level, ln pₛ, aD by level). */
function gravityWaveMatrix({ thickness, hydrostatic, conversion }: Vertical, n: number): number[][] {
  const zeros = (count: number) => new Array<number>(count).fill(0);
  const levels = thickness.length;
  const cooling = -(GAS_CONSTANT * REFERENCE_KELVIN) / (HEAT_CAPACITY * RADIUS_METRES);
  const push = (GAS_CONSTANT * n * (n + 1)) / RADIUS_METRES;
  return [
    ...conversion.map((row) => [...zeros(levels + 1), ...row.map((each) => cooling * each)]),
    [...zeros(levels + 1), ...thickness.map((each) => -each / RADIUS_METRES)],
    ...hydrostatic.map((row) => [...row.map((each) => push * each), push * REFERENCE_KELVIN, ...zeros(levels)]),
  ];
}

/** (I − factor × matrix)⁻¹. */
function resolvent(matrix: number[][], factor: number): Float64Array[] {
  const rows = matrix.map((row, i) =>
    Float64Array.of(...row.map((each, j) => Number(i === j) - factor * each), ...row.map((_, j) => Number(i === j))),
  );
  return eliminate(rows);
}

/** Solves (I − ½τL) x = b in place, for one interval τ. */
export function gravityWaveSolver(sphere: Sphere, vertical: Vertical, seconds: number): (state: Float64Array) => void {
  const inverses = Array.from({ length: sphere.truncation + 1 }, (_, n) =>
    resolvent(gravityWaveMatrix(vertical, n), seconds / 2),
  );
  const degrees = degreesOf(sphere);
  return (state) => {
    const { t, logPressure, divergence } = spectra(sphere, state);
    const sets = [...t, logPressure, ...divergence];
    for (const [index, n] of degrees.entries()) {
      const given = sets.map((set) => set[index]);
      for (const [i, row] of inverses[n].entries()) {
        sets[i][index] = row.reduce((sum, each, j) => sum + each * given[j], 0);
      }
    }
  };
}

export function diffuse(sphere: Sphere, diffusion: MoistDiffusion, seconds: number, state: Float64Array): void {
  const { vorticity, divergence, t, q, logPressure } = spectra(sphere, state);
  for (const [index, n] of degreesOf(sphere).entries()) {
    for (const [level, lapseKelvin] of diffusion.lapseKelvin.entries()) {
      const at = level * (sphere.truncation + 1) + n;
      const damping = seconds * diffusion.scalars[at];
      vorticity[level][index] /= 1 + seconds * diffusion.vorticity[at];
      divergence[level][index] /= 1 + seconds * diffusion.divergence[at];
      t[level][index] = (t[level][index] + damping * lapseKelvin * logPressure[index]) / (1 + damping);
      q[level][index] /= 1 + damping;
    }
  }
}
