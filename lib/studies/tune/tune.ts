import { buildExperiment, type ResolvedConfig, resolveConfig } from "../../config/config.js";
import { nestedSetting } from "../../config/config-file.js";
import { continuedConfig } from "../../config/continued.js";
import { isSettings, withOverride } from "../../config/overrides.js";
import { normOf } from "../../core/components/model.js";
import { EnsdaError, refuseConfig, throwIfAborted } from "../../core/errors.js";
import { packageVersion } from "../../core/package-root.js";
import { DirectoryLock } from "../../io/directory-lock.js";
import { hashesByPath, hashInputs } from "../../runs/provenance.js";
import { RunPool } from "../batch/run-pool.js";
import { chooseMetric, outcomeOf } from "./metric.js";
import { plannedCycles, planTuning } from "./plan.js";
import { search } from "./search.js";
import { Space } from "./space.js";
import type { Evaluate } from "./trials.js";
import { TUNING_VERSION, TuneDirectory, type TuneRequest, tunedConfig } from "./tune-directory.js";
import { resolveTuneOptions, type TuneOptions } from "./tune-options.js";
import type { Settings, TuneResult } from "./tune-result.js";
import { describeSettings, warningsOf } from "./warnings.js";

function configWith(config: ResolvedConfig, settings: Settings): ResolvedConfig {
  try {
    return resolveConfig(
      Object.entries(settings).reduce<unknown>((changed, [key, value]) => withOverride(changed, key, value), config),
    );
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    throw new EnsdaError(error.code, `with ${describeSettings(settings)}:\n${error.message}`, { cause: error });
  }
}

/** Refuses a wrong key or value before any run. */
function checkSpace(config: ResolvedConfig, space: Space): void {
  for (const [varied, { size }] of space.axes.entries()) {
    const count = Math.min(size, 50);
    const inner = Array.from({ length: count }, (_, index) => (index + 0.5) / count);
    for (const position of [0, 1, ...inner]) {
      configWith(config, space.at(space.axes.map((_, axis) => (axis === varied ? position : 0))).settings);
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

function runLength({ cycles, spinup }: ResolvedConfig): { cycles: number; spinup: number } {
  if (cycles !== undefined) return { cycles, spinup };
  refuseConfig("cycles: a tuning needs the length of a full run to divide its budget");
}

/** Finds the best values of some config keys within a budget of cycles, and scores them on fresh seeds. */
export async function tune(options: TuneOptions): Promise<TuneResult> {
  const settings = resolveTuneOptions(options);
  const { out, jobs, backend, signal } = settings;
  const pool = new RunPool({ jobs, backend, signal });
  let lock: DirectoryLock | undefined;
  const claim = async (request: TuneRequest): Promise<TuneDirectory | undefined> => {
    if (out === undefined) return undefined;
    lock = await DirectoryLock.acquire(out, { signal });
    return TuneDirectory.open(out, request, settings.resume);
  };
  try {
    return await runTuning(settings, pool, claim);
  } finally {
    await pool.close();
    await lock?.release();
  }
}

async function runTuning(
  { vary, budget, name, backend, signal, onProgress, ...given }: ReturnType<typeof resolveTuneOptions>,
  pool: RunPool,
  claimDirectory: (request: TuneRequest) => Promise<TuneDirectory | undefined>,
): Promise<TuneResult> {
  const { out, resume } = given;
  const config = continuedConfig(resolveConfig(given.config), resume && out !== undefined && (await tunedConfig(out)));
  const keys = Object.keys(vary);
  const space = new Space(vary);
  checkSpace(config, space);
  const plan = planTuning(space, budget, runLength(config));
  const { model, observations } = await buildExperiment(config);
  const hasTruth = "observe" in observations;
  const metric = chooseMetric(given.metric, hasTruth);
  const inputs = Object.fromEntries((await hashInputs(config)).map(({ setting, sha256 }) => [setting, sha256]));
  const directory = await claimDirectory({
    ensda: packageVersion(),
    backend,
    config,
    inputs,
    files: await hashesByPath([config, ...listedSettings(vary)]),
    keys,
    vary,
    budget,
    metric,
  });

  const cyclesPlanned = plannedCycles(plan);
  let cyclesDone = 0;
  const evaluate: Evaluate = async (settings, { seed, cycles, stage }) => {
    throwIfAborted(signal);
    const compute = async () => outcomeOf(await pool.run({ ...configWith(config, settings), seed, cycles }), metric);
    const outcome = await (directory?.outcome({ settings, seed, cycles }, compute) ?? compute());
    cyclesDone += plan.spinup + cycles;
    onProgress?.({ stage, cyclesDone, cyclesPlanned });
    return outcome;
  };
  const found = await search(space, plan, config.seed, evaluate);

  const { rounds, confirmation, winner, runnerUp } = found;
  const result: TuneResult = {
    version: TUNING_VERSION,
    name,
    status: winner.status,
    keys,
    vary,
    metric,
    units: metric === "innovation" ? "" : normOf(model).units,
    budget,
    cyclesUsed: cyclesDone,
    rounds,
    confirmation,
    winner,
    runnerUp,
    start: { ...found.start, settings: settingsIn(config, keys) },
    config: configWith(config, winner.settings),
    warnings: warningsOf(space, found, hasTruth),
  };
  await directory?.finish(result);
  return result;
}
