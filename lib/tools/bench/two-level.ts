import { setTimeout as sleep } from "node:timers/promises";
import { createBackend } from "../../backend/create.js";
import { loadAddon } from "../../backend/native/addon.js";
import { defaultThreads } from "../../backend/native/default-threads.js";
import { buildExperiment } from "../../config/config.js";
import { presetConfig } from "../../config/presets/presets.js";
import { cycles } from "../../cycling/cycles.js";
import { quadraticGrid } from "../../grids/spectral-grid.js";
import { twoLevel } from "../../models/two-level/two-level.js";
import type { Comparison } from "./benchmark.js";
import { type BenchContext, meanSeconds, warmSeconds } from "./benchmark.js";
import { type Timer, Unavailable } from "./timer.js";
import { climateMembers } from "./workloads.js";

const MEMBERS = 20;
/** In 12 hours: members × 9 steps × 4 Runge–Kutta stages × 15 scalar transforms a tendency. */
const FORECAST_TRANSFORMS = MEMBERS * 9 * 4 * 15;
const LIBSHARP_BASELINE = `libsharp, ${FORECAST_TRANSFORMS} transforms`;
const WARM_UP_CYCLES = 5;
/** Lets a nature run that is computed ahead finish before the other side is timed. */
const SETTLE_MS = 50;

/** Half are syntheses and half analyses, all of one field that stays in cache: libsharp's best case. */
async function libsharpForecast({ libsharp }: BenchContext): Promise<Timer> {
  const roundTrips = FORECAST_TRANSFORMS / 2;
  const timer = await libsharp.timer(quadraticGrid(31), 1, roundTrips);
  return async () => roundTrips * (await timer());
}

/** A running `two-level` experiment. Its timer gives the mean time from the end of one cycle to the end of the next. */
async function runningExperiment(threads: number, { quick, signal }: BenchContext) {
  const experiment = await buildExperiment(presetConfig("two-level"));
  const run = cycles({ ...experiment, backend: createBackend({ threads }), signal });
  for (let cycle = 0; cycle < WARM_UP_CYCLES; cycle++) await run.next();
  const timer: Timer = async () => {
    // The first cycle after a pause may find its nature run done already, so it does not count.
    await run.next();
    const seconds = await meanSeconds(quick ? 3 : 10, () => run.next());
    await sleep(SETTLE_MS);
    return seconds;
  };
  return { timer, next: () => run.next(), close: () => run.return() };
}

export const forecast: Comparison = {
  name: "forecast",
  baseline: LIBSHARP_BASELINE,
  target: 8,
  async prepare(bench) {
    const baseline = await libsharpForecast(bench);
    const model = twoLevel({ truncation: 31, spinupDays: 30 });
    const { context, ensemble } = await climateMembers(model, MEMBERS, bench.signal);
    const advance = async () => model.forecast(ensemble, { ...context, startHours: 0, hours: 12 });
    return {
      workload: `${MEMBERS} members, T31, 12 h`,
      ours: () => warmSeconds(bench.quick ? 1 : 5, advance),
      baseline,
    };
  },
};

export const cycle: Comparison = {
  name: "cycle",
  baseline: LIBSHARP_BASELINE,
  target: 6,
  async prepare(bench) {
    const baseline = await libsharpForecast(bench);
    const { timer, close } = await runningExperiment(1, bench);
    return { workload: "a two-level cycle", ours: timer, baseline, close };
  },
};

/** The CPU time of a call, in every thread of the process, and the part of it that no kernel used. */
async function cpuSplit(work: () => Promise<unknown>): Promise<{ seconds: number; outsideSeconds: number }> {
  const { kernelSeconds } = loadAddon();
  const kernelsBefore = kernelSeconds();
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  return { seconds, outsideSeconds: seconds - (kernelSeconds() - kernelsBefore) };
}

export const javascript: Comparison = {
  name: "JavaScript and copies",
  baseline: "the whole cycle",
  target: 20,
  async prepare(bench) {
    const { next, close } = await runningExperiment(1, bench);
    // Long enough that the best round has its share of garbage collection.
    const count = bench.quick ? 5 : 30;
    let cycleSeconds = Number.NaN;
    const ours: Timer = async () => {
      const { seconds, outsideSeconds } = await cpuSplit(async () => {
        await meanSeconds(count, next);
        await sleep(SETTLE_MS);
      });
      cycleSeconds = seconds / count;
      return outsideSeconds / count;
    };
    return { workload: "a two-level cycle", ours, baseline: async () => cycleSeconds, close };
  },
};

export const threads: Comparison = {
  name: "cycle, 2 threads",
  baseline: "1 thread",
  target: 1.85,
  async prepare(bench) {
    if (defaultThreads() < 2) throw new Unavailable("two threads need two CPUs, and this process may use only one");
    const one = await runningExperiment(1, bench);
    const two = await runningExperiment(2, bench);
    const close = () => Promise.all([one.close(), two.close()]);
    return { workload: "a two-level cycle", ours: two.timer, baseline: one.timer, close };
  },
};
