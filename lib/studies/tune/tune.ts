import { buildExperiment, type ResolvedConfig, resolveConfig } from "../../config/config.js";
import { nestedSetting } from "../../config/config-file.js";
import { continuedConfig } from "../../config/continued.js";
import { isSettings } from "../../config/overrides.js";
import { normOf } from "../../core/components/model.js";
import { refuseConfig, throwIfAborted } from "../../core/errors.js";
import { packageVersion } from "../../core/package-root.js";
import { DirectoryLock } from "../../io/directory-lock.js";
import { hashesByPath, hashInputs } from "../../runs/provenance.js";
import { RunPool } from "../batch/run-pool.js";
import { configWith, inCell, type Settings } from "../sweep/grid.js";
import { chooseMetric, outcomeOf } from "./metric.js";
import { plannedCycles, planTuning } from "./plan.js";
import { search } from "./search.js";
import { Space } from "./space.js";
import { TUNING_VERSION, TuneDirectory, tunedConfig } from "./tune-directory.js";
import { resolveTuneOptions, type TuneOptions } from "./tune-options.js";
import type { TuneResult } from "./tune-result.js";
import { warningsOf } from "./warnings.js";

function checkedConfig(config: ResolvedConfig, settings: Settings): ResolvedConfig {
  try {
    return configWith(config, settings);
  } catch (error) {
    throw inCell(error, settings);
  }
}

/** Refuses a wrong key or value before any run. */
function checkSpace(config: ResolvedConfig, space: Space): void {
  for (const [varied, { size }] of space.axes.entries()) {
    const count = Math.min(size, 50);
    const inner = Array.from({ length: count }, (_, index) => (index + 0.5) / count);
    for (const position of [0, 1, ...inner]) {
      checkedConfig(config, space.at(space.axes.map((_, axis) => (axis === varied ? position : 0))).settings);
    }
  }
}

function childOf(node: unknown, key: string): unknown {
  if (Array.isArray(node)) return /^\d+$/.test(key) ? node[Number(key)] : node.find((entry) => entry?.type === key);
  return isSettings(node) ? node[key] : undefined;
}

function settingsIn(config: ResolvedConfig, keys: readonly string[]): Settings {
  const entries = keys.map((key) => [key, key.split(".").reduce(childOf, config)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Each listed value in its place, since it may name a file. */
function listedSettings(vary: TuneOptions["vary"]): unknown[] {
  return Object.entries(vary).flatMap(([key, values]) =>
    Array.isArray(values) ? values.map((value) => nestedSetting(key, value)) : [],
  );
}

/** Checks a tuning, and writes nothing. `request` describes it to its directory. */
async function prepare({ vary, budget, backend, out, resume, ...given }: ReturnType<typeof resolveTuneOptions>) {
  const config = continuedConfig(resolveConfig(given.config), resume && out !== undefined && (await tunedConfig(out)));
  const space = new Space(vary);
  checkSpace(config, space);
  const cycles = config.cycles ?? refuseConfig("cycles: a tuning needs the length of a full run to divide its budget");
  const plan = planTuning(space, budget, { cycles, spinup: config.spinup });
  const { model, observations } = await buildExperiment(config);
  const hasTruth = "observe" in observations;
  const metric = chooseMetric(given.metric, hasTruth);
  const inputs = Object.fromEntries((await hashInputs(config)).map(({ setting, sha256 }) => [setting, sha256]));
  const [keys, files] = [Object.keys(vary), await hashesByPath([config, ...listedSettings(vary)])];
  const request = { ensda: packageVersion(), backend, config, inputs, files, keys, vary, budget, metric };
  return { request, space, plan, hasTruth, units: metric === "innovation" ? "" : normOf(model).units };
}

/** Finds the best values of some config keys within a budget of cycles, and scores them on fresh seeds. */
export async function tune(options: TuneOptions): Promise<TuneResult> {
  const given = resolveTuneOptions(options);
  const { name, out, resume, jobs, backend, signal, onProgress } = given;
  const pool = new RunPool({ jobs, backend, signal });
  let lock: DirectoryLock | undefined;
  try {
    const { request, space, plan, hasTruth, units } = await prepare(given);
    const { config, keys, vary, budget, metric } = request;
    if (out !== undefined) lock = await DirectoryLock.acquire(out, { signal });
    const directory = out === undefined ? undefined : await TuneDirectory.open(out, request, resume);
    let cyclesDone = 0;
    const found = await search(space, plan, config.seed, async (settings, { seed, cycles, stage }) => {
      throwIfAborted(signal);
      const run = async () => outcomeOf(await pool.run({ ...checkedConfig(config, settings), seed, cycles }), metric);
      const outcome = await (directory?.outcome({ settings, seed, cycles }, run) ?? run());
      cyclesDone += plan.spinup + cycles;
      onProgress?.({ stage, cyclesDone, cyclesPlanned: plannedCycles(plan) });
      return outcome;
    });
    const { failedNeighbour: _, ...trials } = found;
    const result: TuneResult = {
      version: TUNING_VERSION,
      name,
      status: found.winner.status,
      keys,
      vary,
      metric,
      units,
      budget,
      cyclesUsed: cyclesDone,
      ...trials,
      start: { ...found.start, settings: settingsIn(config, keys) },
      config: checkedConfig(config, found.winner.settings),
      warnings: warningsOf(space, found, hasTruth),
    };
    await directory?.finish(result);
    return result;
  } finally {
    await pool.close();
    await lock?.release();
  }
}
