import { memberOf } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import type { Patterns, RandomForcing } from "../../core/kernels/stochastic.js";
import { threefry, threefryKey } from "../../core/random.js";

export function checkPatterns(name: string, patterns: Patterns, { truncation }: SpectralGrid, members?: number): void {
  check.object(name, patterns);
  const { coefficients, deviations, correlation, keys } = patterns;
  check.finiteEnsemble(`${name}.coefficients`, coefficients, { members, size: spectrumLength(truncation) });
  check.finiteDoubles(`${name}.deviations`, deviations, truncation + 1);
  check.finiteNumber(`${name}.correlation`, correlation);
  check.finiteDoubles(`${name}.keys`, keys, 4 * coefficients.members);
  if (keys.some((word) => word !== word >>> 0)) refuse(`${name}.keys must hold 32-bit whole numbers`);
  if (correlation < 0 || correlation > 1) refuse(`${name}.correlation must be from 0 to 1`);
}

export function checkRandomForcing(owner: string, forcing: RandomForcing, grid: SpectralGrid, members: number): void {
  for (const name of ["skeb", "sppt"] as const) {
    const scheme = forcing[name];
    if (scheme === undefined) continue;
    check.object(`${owner}.${name}`, scheme);
    checkPatterns(`${owner}.${name}.patterns`, scheme.patterns, grid, members);
    check.finiteNumber(`${owner}.${name}.scale`, scheme.scale);
  }
}

/** Advances one member's pattern by the step of this number, and returns its coefficients. */
export function advancePattern(patterns: Patterns, member: number, step: number): Float64Array {
  const { deviations, correlation } = patterns;
  const values = memberOf(patterns.coefficients, member);
  const [a, b, c, d] = patterns.keys.subarray(4 * member);
  const key = threefryKey(a, b, c, d);
  const counter = Int32Array.of(0, step, 0, 0);
  const words = new Uint32Array(4);
  for (let m = 0, index = 0; m < deviations.length; m++) {
    for (let n = m; n < deviations.length; n++, index += 2) {
      counter[0] = Math.floor(index / 4);
      threefry(key, counter, words);
      const radius = Math.sqrt(-2 * Math.log((words[index % 4] + 0.5) / 2 ** 32));
      const angle = 2 * Math.PI * ((words[(index % 4) + 1] + 0.5) / 2 ** 32 - 0.5);
      const size = radius * deviations[n] * Math.sqrt((1 - correlation ** 2) / (m === 0 ? 1 : 2));
      values[index] = correlation * values[index] + size * Math.cos(angle);
      values[index + 1] = correlation * values[index + 1] + (m === 0 ? 0 : size * Math.sin(angle));
    }
  }
  return values;
}
