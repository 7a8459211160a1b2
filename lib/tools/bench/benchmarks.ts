import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { adjoint } from "./adjoint.js";
import type { Benchmark, Comparison } from "./benchmark.js";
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

function listed(name: string, rows: Comparison | Comparison[], description: string): Benchmark {
  return { name, description, comparisons: [rows].flat() };
}

export const BENCHMARKS: readonly Benchmark[] = [
  listed("forecast", forecast, "the 20-member T31 forecast, against libsharp doing its transforms alone"),
  listed("skeb", skeb, "the 20-member T31 forecast with backscatter, against the same without"),
  listed(
    "adjoint",
    adjoint,
    "tangent-linear and adjoint forecasts, each member about its own trajectory, against the forecast",
  ),
  listed(
    "moist",
    moist,
    "a step of the moist model: dry against libsharp doing its transforms alone, and with physics against dry",
  ),
  listed("cycle", cycle, "a whole two-level cycle, against the same libsharp transforms"),
  listed("threads", threads, "a whole two-level cycle on two threads, against one"),
  listed(
    "javascript",
    javascript,
    "the CPU time of a two-level cycle in JavaScript and copies, against the whole: 20× is 5%",
  ),
  listed("output", output, "a two-level run that writes a run directory, against one that writes nothing, by CPU time"),
  listed("sweep", sweep, "a whole two-level sweep on two cores, against one"),
  listed("letkf", letkf, "the LETKF with 20 to 200 members, against BLAS and LAPACK at each point"),
  listed("lorenz", lorenz, "a whole Lorenz-96 LETKF cycle, against its eigen-solves alone in LAPACK"),
  listed("transforms", transforms, "batches of scalar transforms from T31 to T170, against libsharp"),
  listed(
    "weight-stride",
    weightStride,
    "the LETKF with weights interpolated from a coarser grid, against the exact one",
  ),
  listed("peak", peak, "each main kernel's share of the measured FMA peak, at each vector level"),
  listed("avx2", avx2, "the main kernels on AVX2, against the same on AVX-512"),
  listed("reference", reference, "the main kernels, against the reference backend"),
  listed("scaling", scaling, "how cost grows with members, observations and resolution"),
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
