import { GRAVITY } from "../../../core/kernels/moist.js";
import type { VerticalDiffusionParameters } from "../../../core/kernels/moist-physics.js";
import { clamp, type Layer, setWindByFriction, smoothStep, staticKelvin } from "./column.js";

const NEUTRAL_KELVIN_PER_METRE = 1e-3;

/** ρ K / Δz, in kg/m²/s. */
function conductance(lower: Layer, upper: Layer, scheme: VerticalDiffusionParameters): number {
  const metres = upper.metres - lower.metres;
  const stability = (staticKelvin(upper) - staticKelvin(lower)) / metres;
  const diffusivity =
    scheme.boundaryLayerSquareMetresPerSecond * clamp((lower.topSigma - 0.7) / 0.2, 0, 1) +
    scheme.unstableSquareMetresPerSecond * smoothStep(0.5 - stability / (2 * NEUTRAL_KELVIN_PER_METRE));
  const density = (lower.pressure - upper.pressure) / (GRAVITY * metres);
  return (density * diffusivity) / metres;
}

/** Solves mₖ (xₖ − givenₖ) = eₖ (xₖ₊₁ − xₖ) − eₖ₋₁ (xₖ − xₖ₋₁), where e is the mass exchanged, by elimination. */
function mix(layers: Layer[], exchanged: number[], given: (layer: Layer) => number): number[] {
  const diagonal = layers.map(({ mass }, k) => mass + (exchanged[k - 1] ?? 0) + (exchanged[k] ?? 0));
  const values = layers.map((layer) => layer.mass * given(layer));
  exchanged.forEach((mass, k) => {
    diagonal[k + 1] -= mass ** 2 / diagonal[k];
    values[k + 1] += (mass * values[k]) / diagonal[k];
  });
  for (let k = layers.length - 1; k >= 0; k--) {
    values[k] = (values[k] + (k < exchanged.length ? exchanged[k] * values[k + 1] : 0)) / diagonal[k];
  }
  return values;
}

export function diffuse(layers: Layer[], scheme: VerticalDiffusionParameters, seconds: number): void {
  const exchanged = layers.slice(1).map((upper, k) => seconds * conductance(layers[k], upper, scheme));
  const [u, v, q] = (["u", "v", "q"] as const).map((name) => mix(layers, exchanged, (layer) => layer[name]));
  const kelvin = mix(layers, exchanged, staticKelvin);
  layers.forEach((layer, k) => {
    layer.q = q[k];
    layer.t += kelvin[k] - staticKelvin(layer);
    setWindByFriction(layer, u[k], v[k]);
  });
}
