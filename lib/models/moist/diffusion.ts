import { GAS_CONSTANT, GRAVITY, type MoistDiffusion } from "../../core/kernels/moist.js";

/** The standard atmosphere, whose troposphere has T = 288 K × σ^(RΓ/g). */
const STANDARD_SURFACE_KELVIN = 288;
const STANDARD_TROPOPAUSE_KELVIN = 216;
export const STANDARD_LAPSE_EXPONENT = (GAS_CONSTANT * 0.0065) / GRAVITY;

export interface DiffusionSettings {
  readonly diffusionOrder: number;
  readonly diffusionHours: number | false;
  readonly topDiffusionHours: number | false;
}

function standardLapseKelvin(sigma: number): number {
  const kelvin = STANDARD_SURFACE_KELVIN * sigma ** STANDARD_LAPSE_EXPONENT;
  return kelvin > STANDARD_TROPOPAUSE_KELVIN ? STANDARD_LAPSE_EXPONENT * kelvin : 0;
}

export function diffusionRates(truncation: number, sigma: Float64Array, settings: DiffusionSettings): MoistDiffusion {
  const perSecond = (hours: number | false) => (hours === false ? 0 : 1 / (3600 * hours));
  const table = (shift: number) =>
    Float64Array.from({ length: sigma.length * (truncation + 1) }, (_, index) => {
      const n = index % (truncation + 1);
      const laplacian = Math.max(0, n * (n + 1) - shift) / (truncation * (truncation + 1) - shift);
      const isTop = index >= (sigma.length - 1) * (truncation + 1);
      const topRate = isTop ? perSecond(settings.topDiffusionHours) * laplacian : 0;
      return perSecond(settings.diffusionHours) * laplacian ** (settings.diffusionOrder / 2) + topRate;
    });
  // The Laplacian of a vector has n(n + 1) − 2, which spares solid rotation and so keeps angular momentum.
  const winds = table(2);
  return { vorticity: winds, divergence: winds, scalars: table(0), lapseKelvin: sigma.map(standardLapseKelvin) };
}
