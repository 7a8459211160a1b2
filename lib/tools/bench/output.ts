import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { createBackend } from "../../backend/create.js";
import { buildExperiment, type ExperimentConfig } from "../../config/config.js";
import { withOverride } from "../../config/overrides.js";
import { presetConfig } from "../../config/presets/presets.js";
import { EnsdaError } from "../../core/errors.js";
import { type ExperimentResult, type RunOptions, runExperiment } from "../../cycling/run-experiment.js";
import { runInDirectory } from "../../runs/run-in-directory.js";
import type { Comparison } from "./benchmark.js";
import type { Timer } from "./timer.js";

/** The preset's own cycles, after a short preparation. */
function shortTwoLevel(cycles: number): ExperimentConfig {
  const changes = { "truth.spinupDays": 5, "model.spinupDays": 5, "treatments.additive.samples.count": 20 };
  const base: unknown = { ...presetConfig("two-level"), initialEnsemble: { aroundTruthSd: 1 }, spinup: 0, cycles };
  return Object.entries(changes).reduce((config, change) => withOverride(config, ...change), base) as ExperimentConfig;
}

/** CPU time, the kernel's included, from the end of the first cycle until the run has returned. */
function timerOf(run: (options: RunOptions) => Promise<ExperimentResult>, results: ExperimentResult[]): Timer {
  return async () => {
    let start: NodeJS.CpuUsage | undefined;
    const onCycle = (): void => {
      start ??= process.cpuUsage();
    };
    results.push(await run({ onCycle }));
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  };
}

export const output: Comparison = {
  name: "run with --out",
  baseline: "without",
  target: 0.95,
  async prepare({ quick, signal }) {
    const config = shortTwoLevel(quick ? 20 : 60);
    const execution = { backend: createBackend({ threads: 1 }), signal };
    const experiment = await buildExperiment(config);
    const folder = await mkdtemp(join(tmpdir(), "ensda-bench-"));
    const results: ExperimentResult[] = [];
    const newFolder = () => join(folder, String(results.length));
    return {
      workload: `${config.cycles} two-level cycles, one checkpoint`,
      ours: timerOf((options) => runInDirectory({ config, out: newFolder(), ...execution, ...options }), results),
      baseline: timerOf((options) => runExperiment({ ...experiment, ...execution, ...options }), results),
      verify() {
        if (results.every((result) => !result.blowUp && isDeepStrictEqual(result, results[0]))) return;
        throw new EnsdaError("ENSDA_NUMERICAL", "the runs did not end alike, so their times mean nothing");
      },
      close: () => rm(folder, { recursive: true, force: true }),
    };
  },
};
