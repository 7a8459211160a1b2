import { GRAVITY, HEAT_CAPACITY } from "../../../core/kernels/moist.js";
import type { RadiationParameters } from "../../../core/kernels/moist-physics.js";
import { blackBody, type Layer } from "./column.js";

/** Each band's share of black-body emission, and its optical depth for 1000 hPa: dry + vapour × q. */
const BANDS = [
  { share: 0.6, dry: 4, vapour: 5000 },
  { share: 0.4, dry: 0.12, vapour: 100 },
];
const OZONE_ABSORPTION = 0.02;
const OZONE_SIGMA = 0.1;
const POLAR_ALBEDO = 0.2;

/** Fluxes are in W/m². */
export interface Radiation {
  surfaceShortwave: number;
  surfaceLongwave: number;
  /** Heats the layers, and returns what they absorb in all. */
  heat(surfaceEmission: number, seconds: number): number;
}

/** The downward flux at each half level. */
function shortwave(layers: Layer[], scheme: RadiationParameters, sunlight: number, sinLatitude: number): number[] {
  const incoming = scheme.solarWattsPerSquareMetre * sunlight;
  const entering = incoming * (1 - OZONE_ABSORPTION) * (1 - scheme.cloudAlbedo - POLAR_ALBEDO * sinLatitude ** 2);
  return [1, ...layers.map((layer) => layer.topSigma)].map((sigma) => {
    const ozoneAbove = (1 - Math.exp(-sigma / OZONE_SIGMA)) / (1 - Math.exp(-1 / OZONE_SIGMA));
    return incoming * OZONE_ABSORPTION * (1 - ozoneAbove) + entering * (1 - scheme.shortwaveAbsorption * sigma ** 1.5);
  });
}

/** The flux at each half level along a path of isothermal layers, summed over the bands. */
function longwave(path: Layer[], scheme: RadiationParameters, entering: number): number[] {
  let fluxes = BANDS.map(({ share }) => share * entering);
  const totals = [entering];
  for (const { mass, t, q } of path) {
    fluxes = BANDS.map(({ share, dry, vapour }, band) => {
      const depth = (scheme.opticalDepthFactor * (dry + vapour * Math.max(q, 0)) * mass * GRAVITY) / 1e5;
      return fluxes[band] * Math.exp(-depth) + share * blackBody(t) * (1 - Math.exp(-depth));
    });
    totals.push(fluxes.reduce((sum, flux) => sum + flux));
  }
  return totals;
}

/** Of the layers as they are now, whatever changes them before `heat` is called. */
export function radiate(
  layers: Layer[],
  scheme: RadiationParameters,
  sunlight: number,
  sinLatitude: number,
): Radiation {
  const before = layers.map((layer) => ({ ...layer }));
  const solar = shortwave(before, scheme, sunlight, sinLatitude);
  const down = longwave([...before].reverse(), scheme, 0).reverse();
  return {
    surfaceShortwave: solar[0],
    surfaceLongwave: down[0],
    heat(surfaceEmission, seconds) {
      const net = longwave(before, scheme, surfaceEmission).map((up, k) => solar[k] + down[k] - up);
      layers.forEach((layer, k) => {
        layer.t += (seconds * (net[k + 1] - net[k])) / (HEAT_CAPACITY * layer.mass);
      });
      return net[layers.length] - net[0];
    },
  };
}
