import type { Climate } from "../../core/components/model.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { RandomStream } from "../../core/random.js";

/** In m/s: E of the starting wind aloft, 20 cos φ − E cos⁷φ. */
const EASTERLY = { easterly: 60, westerly: 0 };

/** In m/s. The zonal-mean wind aloft at the equator stays near −23 in the usual climate, and goes to +90 in the other. */
const SUPERROTATING_WIND = -10;

/** Below this the usual climate itself has weak easterlies or westerlies at the equator. */
const LEAST_TRUNCATION_WITH_TWO_CLIMATES = 31;

/** That wind with θ roughly in balance with it, and noise in θ to set off the instability. */
function perturbedJet({ latitudes, longitudes }: SpectralGrid, easterly: number, random: RandomStream): Float64Array {
  const points = latitudes * longitudes;
  const { sines } = gaussianLatitudes(latitudes);
  const state = new Float64Array(5 * points);
  for (let point = 0; point < points; point++) {
    const cosineSquared = 1 - sines[Math.floor(point / longitudes)] ** 2;
    state[points + point] = (20 - easterly * cosineSquared ** 3) * Math.sqrt(cosineSquared);
    const balanced = 38 * (cosineSquared - 2 / 3) - 0.475 * easterly * (cosineSquared ** 4 - 128 / 315);
    state[4 * points + point] = balanced + random.normal();
  }
  return state;
}

/** The mean of u at 250 hPa, the second field, over the two rows next to the equator. */
function equatorialWindAloft({ latitudes, longitudes }: SpectralGrid, state: Float64Array): number {
  const first = (latitudes + latitudes / 2 - 1) * longitudes;
  return state.subarray(first, first + 2 * longitudes).reduce((sum, wind) => sum + wind, 0) / (2 * longitudes);
}

export function twoLevelClimate(
  grid: SpectralGrid,
  { spinupDays, initialWind = "easterly" }: { spinupDays: number; initialWind?: keyof typeof EASTERLY },
): Climate {
  const remedy = initialWind === "westerly" ? 'set the truth\'s initialWind to "easterly"' : "try another seed";
  const other = {
    holds: (state: Float64Array) => equatorialWindAloft(grid, state) > SUPERROTATING_WIND,
    description:
      `superrotating: its mean equatorial wind aloft is above ${SUPERROTATING_WIND} m/s. That climate is far more ` +
      `predictable, so these scores do not compare with others; ${remedy}`,
  };
  return {
    start: (random) => perturbedJet(grid, EASTERLY[initialWind], random),
    spinupHours: 24 * spinupDays,
    spacingHours: 24 * 5,
    ...(grid.truncation >= LEAST_TRUNCATION_WITH_TWO_CLIMATES && { other }),
  };
}
