import type { CondensationParameters } from "../../../core/kernels/moist-physics.js";
import { LATENT_KELVIN, type Layer, relaxedShare, saturation, smoothRamp } from "./column.js";

const ONSET_HUMIDITY = 0.1;

/** Returns the rain in kg/m². */
export function condense(layers: Layer[], scheme: CondensationParameters, seconds: number): number {
  const share = relaxedShare(seconds, scheme.relaxationHours);
  let rain = 0;
  for (const layer of layers) {
    const { humidity, slope } = saturation(layer.t, layer.pressure);
    const excess = smoothRamp(layer.q - scheme.relativeHumidity * humidity, ONSET_HUMIDITY * humidity);
    const condensed = (share * excess) / (1 + scheme.relativeHumidity * LATENT_KELVIN * slope);
    layer.q -= condensed;
    layer.t += LATENT_KELVIN * condensed;
    rain += layer.mass * condensed;
  }
  return rain;
}
