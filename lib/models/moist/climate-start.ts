/** A zonal atmosphere like the earth's, in gradient-wind balance over the model's ground, with waves to set off storms. */

import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import { GAS_CONSTANT, type MoistParameters, RADIUS_METRES, ROTATION_PER_SECOND } from "../../core/kernels/moist.js";
import type { RandomStream } from "../../core/random.js";
import { STANDARD_LAPSE_EXPONENT as LAPSE } from "./diffusion.js";
import { fieldsOf, REFERENCE_PASCALS, stateSize } from "./state.js";

const SEA_LEVEL_PASCALS = 101_300;
const STORM_WAVENUMBERS = [3, 4, 5, 6, 7, 8];
const WAVE_KELVIN = 1;
const NOISE_KELVIN = 0.3;

/** A column with the standard lapse rate under an isothermal stratosphere. Pressures are shares of that at sea level. */
class Column {
  private readonly seaLevelKelvin: number;
  private readonly stratosphereKelvin: number;
  private readonly tropopause: number;

  constructor(sineSquared: number) {
    const poleward = sineSquared ** 2 * (3 - 2 * sineSquared);
    this.seaLevelKelvin = 298 - 42 * poleward;
    this.stratosphereKelvin = 202 + 12 * poleward;
    this.tropopause = (this.stratosphereKelvin / this.seaLevelKelvin) ** (1 / LAPSE);
  }

  kelvin(pressure: number): number {
    return Math.max(this.seaLevelKelvin * pressure ** LAPSE, this.stratosphereKelvin);
  }

  geopotential(pressure: number): number {
    const aboveTropopause = this.stratosphereKelvin * Math.max(0, Math.log(this.tropopause / pressure));
    return GAS_CONSTANT * ((this.seaLevelKelvin - this.kelvin(pressure)) / LAPSE + aboveTropopause);
  }

  groundPressure(geopotential: number): number {
    return (1 - (LAPSE * geopotential) / (GAS_CONSTANT * this.seaLevelKelvin)) ** (1 / LAPSE);
  }
}

/** Solves u² tan φ + f a u = −∂Φ/∂φ. */
function balancedWind(sineSquared: number, pressure: number): number {
  const step = 1e-4;
  const [lower, upper] = [-step, step].map((offset) => new Column(sineSquared + offset).geopotential(pressure));
  const slope = (upper - lower) / (2 * step);
  const rimSpeed = RADIUS_METRES * ROTATION_PER_SECOND;
  return Math.sqrt(1 - sineSquared) * (Math.sqrt(rimSpeed ** 2 - 2 * slope) - rimSpeed);
}

/** A relative humidity of 75% at the ground, falling aloft, with a constant latent heat in Clausius–Clapeyron. */
function humidity(kelvin: number, pascals: number, sigma: number): number {
  const saturationPascals = 611 * Math.exp(5417 * (1 / 273.15 - 1 / kelvin));
  return (0.75 * sigma ** 0.7 * 0.622 * saturationPascals) / pascals;
}

/** Random waves round a circle of latitude, in K. */
function stormWaves(longitudes: number, random: RandomStream): Float64Array {
  const waves = new Float64Array(longitudes);
  for (const wavenumber of STORM_WAVENUMBERS) {
    const [cosine, sine] = [random.normal(), random.normal()];
    for (let column = 0; column < longitudes; column++) {
      const phase = (2 * Math.PI * wavenumber * column) / longitudes;
      waves[column] += WAVE_KELVIN * (cosine * Math.cos(phase) + sine * Math.sin(phase));
    }
  }
  return waves;
}

export function climateStart(model: MoistParameters, random: RandomStream): Float64Array {
  const { latitudes, longitudes, sigma, surfaceGeopotential } = model;
  const state = new Float64Array(stateSize(model));
  const { u, t, q, ps } = fieldsOf(model, state);
  const { sines } = gaussianLatitudes(latitudes);
  const [northern, southern] = [stormWaves(longitudes, random), stormWaves(longitudes, random)];
  const seaLevelPascals = model.physics.kind === "full" ? SEA_LEVEL_PASCALS : REFERENCE_PASCALS;
  for (let point = 0; point < ps.length; point++) {
    const sine = sines[Math.floor(point / longitudes)];
    const column = new Column(sine ** 2);
    const ground = column.groundPressure(surfaceGeopotential[point]);
    const wave = (4 * sine ** 2 * (1 - sine ** 2)) ** 4 * (sine > 0 ? northern : southern)[point % longitudes];
    ps[point] = seaLevelPascals * ground;
    for (let level = 0, at = point; level < sigma.length; level++, at += ps.length) {
      const kelvin = column.kelvin(sigma[level] * ground);
      u[at] = balancedWind(sine ** 2, sigma[level] * ground);
      t[at] = kelvin + sigma[level] * wave + NOISE_KELVIN * random.normal();
      q[at] = humidity(kelvin, sigma[level] * ps[point], sigma[level]);
    }
  }
  return state;
}
