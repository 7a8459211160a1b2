/** L^½ on a Gaussian grid, where a taper of distance is diagonal in spherical harmonics. */

import type { Context } from "../../../core/context.js";
import { gaussianLatitudes } from "../../../core/gaussian-grid.js";
import type { SpectralGrid } from "../../../core/kernels/spectral.js";
import type { Localization, Locations } from "../../../core/locations.js";
import { eachCoefficient, spectrumLength } from "../../../covariance/spectral.js";
import { areaWeights, gridLocations, hasOnlySmallFactors } from "../../../grids/spectral-grid.js";
import { Workspace } from "../workspace.js";
import { type TaperRoot, taperRows } from "./taper-root.js";

/** The share of the taper's variance that may be left to higher wavenumbers, which keeps the control vector short. */
const NEGLECTED_VARIANCE = 1e-3;
/** Allows for coordinates that were stored in single precision. */
const SAME_DEGREES = 1e-4;
const QUADRATURE_NODES_PER_WAVENUMBER = 8;

/** The grid that these are the points of, at the highest truncation it carries, if the transforms can work on it. */
export function gaussianGridOf({ geometry, count, coordinates }: Locations): SpectralGrid | undefined {
  if (geometry.kind !== "sphere") return undefined;
  let longitudes = 1;
  while (longitudes < count && coordinates[2 * longitudes] === coordinates[0]) longitudes++;
  const latitudes = count / longitudes;
  if (latitudes % 2 !== 0 || longitudes % 4 !== 0 || !hasOnlySmallFactors(longitudes)) return undefined;
  const grid = { truncation: Math.min(latitudes, longitudes / 2) - 1, latitudes, longitudes };
  const isSame = (degrees: number, index: number) => Math.abs(degrees - coordinates[index]) < SAME_DEGREES;
  return gridLocations(grid).coordinates.every(isSame) ? grid : undefined;
}

/** (2n + 1) × ½∫ taper × Pₙ dμ, for each wavenumber n: shares of a variance of 1. Negative ones are dropped. */
async function varianceByWavenumber(
  localization: Localization,
  truncation: number,
  context: Context,
): Promise<Float64Array> {
  const { degrees, sines, weights } = gaussianLatitudes(QUADRATURE_NODES_PER_WAVENUMBER * (truncation + 1));
  const coordinates = Float64Array.from([90, ...degrees].flatMap((latitude) => [latitude, 0]));
  const meridian = { geometry: { kind: "sphere" }, count: degrees.length + 1, coordinates } as const;
  const fromPole = (await taperRows(localization, meridian, 1, context)).values.subarray(1);
  const variances = new Float64Array(truncation + 1);
  for (const [node, sine] of sines.entries()) {
    let [previous, legendre] = [0, 1];
    for (let n = 0; n <= truncation; n++) {
      variances[n] += (2 * n + 1) * weights[node] * fromPole[node] * legendre;
      [previous, legendre] = [legendre, ((2 * n + 1) * sine * legendre - n * previous) / (n + 1)];
    }
  }
  return variances.map((variance) => Math.max(0, variance));
}

/** The wavenumbers that matter, scaled to sum to 1 again. */
function leadingPart(variances: Float64Array): Float64Array {
  let [kept, total] = [2, variances[0] + variances[1]];
  while (kept < variances.length && total < 1 - NEGLECTED_VARIANCE) total += variances[kept++];
  return variances.slice(0, kept).map((variance) => variance / total);
}

export async function sphereTaperRoot(
  localization: Localization,
  finest: SpectralGrid,
  context: Context,
): Promise<TaperRoot> {
  const variances = leadingPart(await varianceByWavenumber(localization, finest.truncation, context));
  const grid = { ...finest, truncation: variances.length - 1 };
  // A coefficient with m > 0 stands for its conjugate too: it has half the variance, and counts twice in the transpose.
  const [deviations, transposed] = [0, 1].map(() => new Float64Array(spectrumLength(grid.truncation)));
  eachCoefficient(grid.truncation, (index, n, m) => {
    const copies = m === 0 ? 1 : 2;
    deviations[index] = Math.sqrt(variances[n] / (2 * n + 1) / copies);
    transposed[index] = copies * deviations[index];
  });
  // The spectral analysis is the transpose of the synthesis but for its area weights.
  const inverseAreas = areaWeights(grid).map((area) => 1 / area);
  const workspace = new Workspace();
  return {
    controlSize: deviations.length,
    points: inverseAreas.length,
    async apply(controls, fields, { backend, signal }) {
      const spectra = workspace.batch("spectra", controls.members, controls.size);
      await backend.covariance.scaleElements(deviations, controls, spectra, signal);
      await backend.spectral.synthesize(grid, spectra.values, fields.values, signal);
    },
    async adjoint(fields, controls, { backend, signal }) {
      const densities = workspace.batch("densities", fields.members, fields.size);
      const spectra = workspace.batch("spectra", controls.members, controls.size);
      await backend.covariance.scaleElements(inverseAreas, fields, densities, signal);
      await backend.spectral.analyze(grid, densities.values, spectra.values, signal);
      await backend.covariance.scaleElements(transposed, spectra, controls, signal);
    },
  };
}
