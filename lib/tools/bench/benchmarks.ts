import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { adjoint } from "./adjoint.js";
import type { Benchmark } from "./benchmark.js";
import { avx2, peak, reference } from "./hardware.js";
import { letkf } from "./letkf.js";
import { lorenz } from "./lorenz.js";
import { moist } from "./moist.js";
import { output } from "./output.js";
import { scaling } from "./scaling.js";
import { skeb } from "./skeb.js";
import { sweep } from "./sweep.js";
import { transforms } from "./transforms.js";
import { cycle, forecast, javascript, threads } from "./two-level.js";
import { weightStride } from "./weight-stride.js";

export const BENCHMARKS: readonly Benchmark[] = [
  forecast,
  skeb,
  adjoint,
  moist,
  cycle,
  threads,
  javascript,
  output,
  sweep,
  letkf,
  lorenz,
  transforms,
  weightStride,
  peak,
  avx2,
  reference,
  scaling,
];

/** The named benchmarks in the order given, or all of them for no names. */
export function selectBenchmarks(names: readonly string[]): readonly Benchmark[] {
  if (names.length === 0) return BENCHMARKS;
  return [...new Set(names)].map((name) => {
    const benchmark = BENCHMARKS.find((candidate) => candidate.name === name);
    if (benchmark) return benchmark;
    const validNames = BENCHMARKS.map((candidate) => candidate.name);
    return refuse(`unknown benchmark "${name}". ${suggestName(name, validNames)}`);
  });
}
