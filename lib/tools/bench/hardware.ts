/** The main kernels against the CPU's limit, against themselves on AVX2, and against the reference backend. */

import { createBackend, supportedVectorLevels } from "../../backend/create.js";
import { multiplyAddLoop } from "../../backend/native/baselines.js";
import type { Backend, VectorLevel } from "../../core/kernels/backend.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { type Comparison, type Contest, meanSeconds } from "./benchmark.js";
import { requireAccuracy, Unavailable } from "./timer.js";
import { analysisWork, forecastWork, transformWork, type Work, type Workload } from "./workloads.js";

/** A few milliseconds. */
const PEAK_STEPS = 2_000_000;

const analysis = (members: number, points: number) => ({ members, points, observationsAStation: 2 });

const KERNELS: [string, Workload][] = [
  ["transforms", transformWork(31, 40)],
  ["forecast", forecastWork(31, 4, 9)],
  ["EnSRF", analysisWork("ensrf", analysis(20, 4608))],
  ["LETKF", analysisWork("letkf", analysis(20, 4608))],
  ["LETKF K = 100", analysisWork("letkf", analysis(100, 256))],
];

/** Small enough for plain TypeScript. */
const SMALL_KERNELS: [string, Workload][] = [
  ["transforms", transformWork(31, 8)],
  ["forecast", forecastWork(31, 1, 2)],
  ["EnSRF", analysisWork("ensrf", analysis(20, 512))],
  ["LETKF", analysisWork("letkf", analysis(20, 128))],
];

function backendAt(vectorLevel: VectorLevel): Backend {
  if (!supportedVectorLevels().includes(vectorLevel)) throw new Unavailable(`this CPU has no ${vectorLevel}`);
  return createBackend({ threads: 1, vectorLevel });
}

function sameWork(name: string, ours: Work, baseline: Work): Contest {
  return {
    workload: ours.workload,
    ours: ours.timer,
    baseline: baseline.timer,
    verify: () => requireAccuracy(`the ${name}`, relativeDifference(ours.result, baseline.result)),
  };
}

function againstPeak(level: VectorLevel, [name, workload]: [string, Workload]): Comparison {
  return {
    name: `${name}, ${level}`,
    baseline: "as many flops at the FMA peak",
    async prepare({ signal }) {
      const work = workload(backendAt(level), signal);
      const loop = multiplyAddLoop(level);
      const loopFlops = await loop(PEAK_STEPS);
      const baseline = async () => (work.flops / loopFlops) * (await meanSeconds(1, () => loop(PEAK_STEPS)));
      return { workload: work.workload, ours: work.timer, baseline, figure: { flops: work.flops } };
    },
  };
}

export const peak: Comparison[] = (["avx512", "avx2", "baseline"] as const).flatMap((level) =>
  KERNELS.map((kernel) => againstPeak(level, kernel)),
);

export const avx2: Comparison[] = KERNELS.map(([name, workload]) => ({
  name: `${name} on AVX2`,
  baseline: "AVX-512",
  prepare: async ({ signal }) =>
    sameWork(name, workload(backendAt("avx2"), signal), workload(backendAt("avx512"), signal)),
}));

export const reference: Comparison[] = SMALL_KERNELS.map(([name, workload]) => ({
  name: `native ${name}`,
  baseline: "the reference backend",
  async prepare({ signal }) {
    const backends = [createBackend({ threads: 1 }), createBackend({ name: "reference" })];
    return sameWork(name, workload(backends[0], signal), workload(backends[1], signal));
  },
}));
