import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import { checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import { Pacer } from "./pacer.js";
import { addScaled, addToElement, dot, readPerturbations } from "./rows.js";

/** The vector of ones and then each of the normals, made orthonormal in that order. Twice, to remove the rounding. */
function orthonormalFrame(normals: Float64Array, members: number): Float64Array[] {
  const frame = [new Float64Array(members).fill(1 / Math.sqrt(members))];
  for (let start = 0; start < normals.length; start += members) {
    const vector = normals.slice(start, start + members);
    const givenLength = Math.sqrt(dot(vector, vector, members));
    for (const earlier of [...frame, ...frame]) addScaled(vector, -dot(earlier, vector, members), earlier);
    const length = Math.sqrt(dot(vector, vector, members));
    if (!(length > 1e-13 * givenLength)) throw new EnsdaError("ENSDA_NUMERICAL", "the normals are not independent");
    frame.push(vector.map((value) => value / length));
  }
  return frame;
}

export async function rotatePerturbations(ensemble: Ensemble, normals: Float64Array, signal?: AbortSignal) {
  check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  const { members, size } = ensemble;
  check.finiteDoubles("normals", normals, members * (members - 1));
  const pacer = new Pacer(signal, { ensemble });
  const frame = orthonormalFrame(normals, members);
  const perturbations = new Float64Array(members);
  await pacer.each(size, (element) => {
    readPerturbations(ensemble, element, perturbations);
    addToElement(ensemble, element, -1, perturbations);
    // Helmert's contrast j sets member j against those before it.
    let sumBefore = 0;
    for (let j = 1; j < members; j++) {
      sumBefore += perturbations[j - 1];
      addToElement(ensemble, element, (sumBefore - j * perturbations[j]) / Math.sqrt(j * (j + 1)), frame[j]);
    }
  });
  checkNoOverflow(ensemble.values);
}
