import type { ConvectionParameters } from "../../../core/kernels/moist-physics.js";
import { LATENT_KELVIN, type Layer, relaxedShare, saturation, smoothRamp, smoothStep, staticKelvin } from "./column.js";

const CLOUD_KELVIN = 3;
const TRIGGER_KELVIN = 0.5;
const RAIN_HUMIDITY = 2e-4;

/** Of air lifted from `source`, which is saturated or not, whichever is warmer. */
function buoyancyKelvin(source: Layer, layer: Layer): number {
  const { humidity, slope } = saturation(layer.t, layer.pressure);
  const dry = staticKelvin(source) - staticKelvin(layer);
  return Math.max(dry, (dry + LATENT_KELVIN * (source.q - humidity)) / (1 + LATENT_KELVIN * slope));
}

/** Returns the rain in kg/m². */
export function convect(layers: Layer[], scheme: ConvectionParameters, seconds: number): number {
  const buoyancy = layers.map((layer, k) => (k === 0 ? 0 : buoyancyKelvin(layers[0], layer)));
  const reference = layers.map(({ t, pressure }) => scheme.relativeHumidity * saturation(t, pressure).humidity);
  const buoyant = buoyancy.map((kelvin, k) => (k === 0 ? 1 : smoothStep(kelvin / CLOUD_KELVIN + 0.5)));
  const cloud = layers.map((_, k) => 1 - buoyant.slice(k).reduce((clear, share) => clear * (1 - share), 1));
  const mass = layers.reduce((sum, layer) => sum + layer.mass, 0);
  const mean = (value: (k: number) => number) =>
    layers.reduce((sum, layer, k) => sum + (layer.mass / mass) * cloud[k] * value(k), 0);

  const warmth = mean((k) => buoyancy[k]);
  const water = mean((k) => layers[k].q);
  const referenceWater = mean((k) => reference[k]);
  const rain = smoothRamp(water - referenceWater, RAIN_HUMIDITY);
  const shiftKelvin = (LATENT_KELVIN * rain - warmth) / mean(() => 1);
  const trigger = smoothStep(warmth / (TRIGGER_KELVIN + LATENT_KELVIN * rain));
  const strength = relaxedShare(seconds, scheme.relaxationHours) * trigger;
  layers.forEach((layer, k) => {
    layer.t += strength * cloud[k] * (buoyancy[k] + shiftKelvin);
    layer.q += strength * cloud[k] * ((reference[k] * (water - rain)) / referenceWater - layer.q);
  });
  return strength * rain * mass;
}
