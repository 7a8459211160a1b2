import { type BackendOptions, createBackend } from "../../backend/create.js";
import { models } from "../../config/components.js";
import { buildExperiment, type ExperimentConfig, resolveConfig } from "../../config/config.js";
import { type Norm, normOf } from "../../core/components/model.js";
import type { ConfigPart } from "../../core/shared-work.js";
import type { Cycle } from "../../cycling/cycle.js";
import { runExperiment } from "../../cycling/run-experiment.js";
import { CacheClient } from "../../parallel/pool/cache-client.js";
import type { JobSurroundings } from "../../parallel/pool/serve.js";
import { readRun } from "../../runs/read-run.js";
import { runInDirectory } from "../../runs/run-in-directory.js";
import { addEstimates, ErrorBlockCollector, type EstimateSeries, type PairableRun } from "./error-blocks.js";

const PROGRESS_EVERY_MS = 250;

export interface RunJob {
  readonly config: ExperimentConfig;
  readonly backend: BackendOptions;
  readonly directory?: string;
  readonly name?: string;
  readonly checkpointSeconds?: number;
}

/** For a resumed run, whose earlier cycles this process never saw. */
async function collectFromTable(directory: string, timeMean: Norm["timeMean"]): Promise<ErrorBlockCollector> {
  const { series, spinup } = await readRun(directory);
  const collector = new ErrorBlockCollector(series.cycle.length - spinup, timeMean);
  for (let row = spinup; row < series.cycle.length; row++) {
    collector.add(series.time_hours[row], series.background_error[row], series.analysis_error[row]);
  }
  return collector;
}

/** One run, within a worker. */
export async function runJob(
  job: RunJob,
  { signal, cache, onProgress, onWarning }: JobSurroundings,
): Promise<PairableRun> {
  const { directory: out, name, checkpointSeconds } = job;
  const config = resolveConfig(job.config);
  const backend = createBackend(job.backend);
  const { timeMean } = normOf(await models.build(config.model));
  // A cache serves one pool, so its runs have the backend and the version in common.
  const partOf = (part: ConfigPart) => [part, part === "truth" ? (config.truth ?? config.model) : config[part]];
  const sharedWork = cache && new CacheClient(cache, (parts) => [parts.map(partOf), config.seed]);
  let collector: ErrorBlockCollector | undefined;
  let spreads: ErrorBlockCollector | undefined;
  let reportedMs = performance.now();
  const estimateSeries: Record<string, EstimateSeries> = {};
  const onCycle = (finished: Cycle): void => {
    const { cycle, totalCycles, timeHours, background, analysis } = finished;
    addEstimates(estimateSeries, finished);
    if (cycle === config.spinup + 1) {
      collector = new ErrorBlockCollector(totalCycles - config.spinup, timeMean);
      spreads = new ErrorBlockCollector(totalCycles - config.spinup, timeMean);
    }
    spreads?.add(timeHours, background.spread, analysis.spread);
    collector?.add(timeHours, background.error, analysis.error);
    if (performance.now() - reportedMs < PROGRESS_EVERY_MS) return;
    reportedMs = performance.now();
    onProgress(cycle / totalCycles);
  };
  const execution = { backend, signal, sharedWork, onCycle };
  const result =
    out === undefined
      ? await runExperiment({ ...(await buildExperiment(config)), ...execution })
      : await runInDirectory({ config, out, name, resume: true, checkpointSeconds, onWarning, ...execution });
  if (result.status === "blew-up" || Number.isNaN(result.analysis.error)) return { result };
  if (out !== undefined) collector ??= await collectFromTable(out, timeMean);
  return {
    result,
    blocks: collector?.blocksOf(result),
    spreadBlocks: spreads?.blocksOf(result, "spread"),
    ...(Object.keys(estimateSeries).length > 0 && { estimateSeries }),
  };
}
