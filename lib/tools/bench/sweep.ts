import { isDeepStrictEqual } from "node:util";
import { defaultThreads } from "../../backend/native/default-threads.js";
import { presetConfig } from "../../config/presets/presets.js";
import { EnsdaError } from "../../core/errors.js";
import { sweep as runSweep } from "../../studies/sweep/sweep.js";
import type { SweepResult } from "../../studies/sweep/sweep-result.js";
import { type Comparison, meanSeconds } from "./benchmark.js";
import { Unavailable } from "./timer.js";

const vary = { "treatments.rtps.alpha": [0.6, 0.7, 0.8, 0.9] };
const SEEDS = 2;

export const sweep: Comparison = {
  name: "sweep, 2 jobs",
  baseline: "1 job",
  target: 1.8,
  async prepare({ quick, signal }) {
    if (defaultThreads() < 2) throw new Unavailable("this process may use only one CPU");
    const cycles = quick ? 10 : 20;
    const config = { ...presetConfig("two-level-rtps"), spinup: 0, cycles };
    const results = new Map<number, SweepResult>();
    const timer = (jobs: number) => () =>
      meanSeconds(1, async () => results.set(jobs, await runSweep({ config, vary, seeds: SEEDS, jobs, signal })));
    return {
      workload: `two-level-rtps, 4 settings × ${SEEDS} seeds of ${cycles} cycles, with start-up and preparation`,
      ours: timer(2),
      baseline: timer(1),
      verify() {
        const isWhole = results.get(1)?.cells.every(({ runs }) => runs.every((run) => run.cycles === cycles));
        if (isWhole && isDeepStrictEqual(results.get(1), results.get(2))) return;
        throw new EnsdaError("ENSDA_NUMERICAL", "the sweeps differ or ended early, so their times mean nothing");
      },
    };
  },
};
