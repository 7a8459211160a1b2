import type { ObservationSet } from "../../core/components/observations.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { EARTH_RADIUS_KM, type Locations } from "../../core/locations.js";
import { drawNormals } from "../../core/perturbations.js";
import { NAME, type ObservationCorrelation } from "./options.js";

const OPTION = "observationCorrelations";
/** One analysis's correlations are within about 1 / √(2 × this) of the Gaussian, and their time mean is exact. */
const WAVES = 128;
/** Observations whose waves are held at once. */
const BLOCK = 4096;

/** A point's position in a flat space, where a straight line is a chord of the sphere or of a periodic axis. */
function flatPosition({ geometry, coordinates, count }: Locations, point: number): number[] {
  const axes = coordinates.length / count;
  const own = [...coordinates.subarray(point * axes, (point + 1) * axes)];
  if (geometry.kind === "custom")
    refuse(`${NAME}.${OPTION}: a custom geometry has no Gaussian correlation that is sure to exist`);
  const onCircle = (radius: number, angle: number) => [radius * Math.cos(angle), radius * Math.sin(angle)];
  if (geometry.kind === "sphere") {
    const [fromAxis, north] = onCircle(EARTH_RADIUS_KM, (own[0] * Math.PI) / 180);
    return [...onCircle(fromAxis, (own[1] * Math.PI) / 180), north];
  }
  return geometry.periods.flatMap((period, axis) =>
    period > 0 ? onCircle(period / (2 * Math.PI), (2 * Math.PI * own[axis]) / period) : [own[axis]],
  );
}

function lengthIn({ geometry }: Locations, { lengthKm, length }: ObservationCorrelation): number {
  if (geometry.kind === "sphere") return lengthKm ?? refuse(`${NAME}.${OPTION}: on the sphere, give lengthKm`);
  return length ?? refuse(`${NAME}.${OPTION}: off the sphere, give length in the unit of the coordinates`);
}

/** The cosine and the sine of each wave at each position, scaled so that their squares sum to 1. */
function wavesAt(positions: readonly number[][], wavevectors: Float64Array): Ensemble {
  const waves = emptyEnsemble(2 * WAVES, positions.length);
  const dimensions = wavevectors.length / WAVES;
  const amplitude = 1 / Math.sqrt(WAVES);
  for (let wave = 0; wave < WAVES; wave++) {
    const [cosines, sines] = [memberOf(waves, 2 * wave), memberOf(waves, 2 * wave + 1)];
    for (let point = 0; point < positions.length; point++) {
      let phase = 0;
      for (let axis = 0; axis < dimensions; axis++)
        phase += wavevectors[wave * dimensions + axis] * positions[point][axis];
      cosines[point] = amplitude * Math.cos(phase);
      sines[point] = amplitude * Math.sin(phase);
    }
  }
  return waves;
}

/**
 * Replaces the noise of some observations by a sum of waves with normal amplitudes. For wavevectors k ~ N(0, I / L²),
 * E cos k·d = exp(−d² / 2L²). No matrix is factorized, so the cost is linear and the network may change freely.
 */
async function correlate(
  noise: Ensemble,
  indices: readonly number[],
  { locations, length, type }: { locations: Locations; length: number; type: string },
  context: Context,
): Promise<void> {
  const positions = indices.map((index) => flatPosition(locations, index));
  const normals = context.random(`wavevectors of ${type}`).normals(WAVES * positions[0].length);
  const wavevectors = normals.map((normal) => normal / length);
  const amplitudes = drawNormals(emptyEnsemble(noise.members, 2 * WAVES), `amplitudes of ${type}`, context);
  for (let first = 0; first < indices.length; first += BLOCK) {
    const waves = wavesAt(positions.slice(first, first + BLOCK), wavevectors);
    const sums = emptyEnsemble(noise.members, waves.size);
    await context.backend.modes.addCombinations(amplitudes, waves, sums, context.signal);
    for (let member = 0; member < noise.members; member++) {
      const own = memberOf(noise, member);
      for (const [point, sum] of memberOf(sums, member).entries()) own[indices[first + point]] = sum;
    }
  }
}

/** Fills each member of `target` with y + R^(1/2) η. */
export async function perturbObservations(
  { values, errorVariances, types, locations: given }: ObservationSet,
  correlations: readonly ObservationCorrelation[],
  target: Ensemble,
  context: Context,
): Promise<void> {
  drawNormals(target, "observation noise", context);
  for (const type of correlations.length > 0 ? new Set(types) : []) {
    const correlation = correlations.find((each) => each.types?.includes(type) ?? true);
    if (!correlation) continue;
    const locations = given ?? refuse(`${NAME}.${OPTION}: the observations have no locations`);
    const indices = types.flatMap((each, index) => (each === type ? index : []));
    await correlate(target, indices, { locations, length: lengthIn(locations, correlation), type }, context);
  }
  for (let member = 0; member < target.members; member++) {
    const own = memberOf(target, member);
    for (let index = 0; index < own.length; index++) {
      own[index] = values[index] + Math.sqrt(errorVariances[index]) * own[index];
    }
  }
}
