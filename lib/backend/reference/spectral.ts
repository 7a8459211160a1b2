import { refuseLength } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { SpectralGrid, SpectralKernels } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import { Pacer } from "./pacer.js";
import { checkGrid, type Sphere, sphereOf, split } from "./sphere.js";

type Side = "coefficients" | "fields";

/** A kernel that applies `transform` to each group of `width` fields or coefficient sets in turn. */
function batched(
  from: Side,
  width: number,
  transform: (sphere: Sphere, inputs: Float64Array[], outputs: Float64Array[]) => void,
) {
  const to: Side = from === "fields" ? "coefficients" : "fields";
  return async (grid: SpectralGrid, input: Float64Array, output: Float64Array, signal?: AbortSignal): Promise<void> => {
    checkGrid("grid", grid);
    const lengths = { coefficients: spectrumLength(grid.truncation), fields: grid.latitudes * grid.longitudes };
    check.finiteDoubles(from, input);
    const groups = input.length / (width * lengths[from]);
    if (!Number.isInteger(groups)) {
      refuseLength(`the length of ${from} is ${input.length}, expected a multiple of ${width * lengths[from]}`);
    }
    check.doubles(to, output, groups * width * lengths[to]);
    const pacer = new Pacer(signal, { [from]: input, [to]: output });
    const inputs = split(input, groups);
    const outputs = split(output, groups);
    await pacer.each(groups, (group) => {
      transform(sphereOf(grid), split(inputs[group], width), split(outputs[group], width));
    });
  };
}

export const spectralKernels: SpectralKernels = {
  synthesize: batched("coefficients", 1, (sphere, [coefficients], [field]) => sphere.synthesize(coefficients, field)),
  analyze: batched("fields", 1, (sphere, [field], [coefficients]) => sphere.analyze(field, coefficients)),
  synthesizeWinds: batched("coefficients", 2, (sphere, [vorticity, divergence], [u, v]) =>
    sphere.synthesizeWinds(vorticity, divergence, u, v),
  ),
  analyzeWinds: batched("fields", 2, (sphere, [u, v], [vorticity, divergence]) =>
    sphere.analyzeWinds(u, v, vorticity, divergence),
  ),
};
