import type { ExperimentConfig } from "../../config/config.js";
import type { Backend, BackendName } from "../../core/kernels/backend.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { poolOptionsFor, RunPool } from "../batch/run-pool.js";
import type { Entry, EntryContext } from "./entry.js";
import type { ResultStore } from "./result-store.js";
import { type JudgedRow, judge, type Tally, tallyOf } from "./verdict.js";

export interface ReproduceOptions {
  readonly backend: Backend;
  readonly quick?: boolean;
  readonly long?: boolean;
  readonly stations?: string;
  /** Results that it holds are not computed again, and new ones are added to it. */
  readonly store?: ResultStore;
  /** Default: the entry's own count. */
  readonly seeds?: number;
  readonly signal?: AbortSignal;
  /** Called as a batch starts, with none done, and after each of its runs. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface EntryReport {
  readonly name: string;
  readonly title: string;
  readonly setup: string;
  readonly backend: BackendName;
  readonly quick: boolean;
  /** Seeds 1 to this were run. */
  readonly seeds: number;
  /** No row depends on a seed. */
  readonly isDeterministic: boolean;
  readonly rows: readonly JudgedRow[];
  /** How many rows have each verdict. */
  readonly verdicts: Tally;
  readonly figures: readonly Chart[];
}

function stored<Value>({ store }: ReproduceOptions, settings: object, compute: () => Promise<Value>): Promise<Value> {
  return store ? store.obtain(settings, compute) : compute();
}

/** Every experiment of every entry goes through here. */
async function runBatch<Kept>(
  configs: readonly ExperimentConfig[],
  keep: (run: PairableRun) => Kept,
  pool: RunPool,
  options: ReproduceOptions,
): Promise<Kept[]> {
  const { onProgress } = options;
  const results = new Array<Kept>(configs.length);
  let done = 0;
  onProgress?.(0, configs.length);
  await pool.forEach(configs, async (config, index) => {
    results[index] = keep(await stored(options, config, () => pool.runPairable(config)));
    done++;
    onProgress?.(done, configs.length);
  });
  return results;
}

export async function runEntry(entry: Entry, options: ReproduceOptions): Promise<EntryReport> {
  const { backend, signal, long, stations, quick = false, seeds = entry.seeds[quick ? "quick" : "full"] } = options;
  const pool = new RunPool({ ...poolOptionsFor(backend.info), signal });
  const context: EntryContext = {
    quick,
    long,
    stations,
    seeds: Array.from({ length: seeds }, (_, index) => index + 1),
    backend,
    signal,
    runBatch: (configs) => runBatch(configs, ({ result }) => result, pool, options),
    runPairableBatch: (configs) => runBatch(configs, (run) => run, pool, options),
    stored: (settings, compute) => stored(options, settings, compute),
  };
  const { rows, extent, figures = [] } = await entry.run(context).finally(() => pool.close());
  const { name, title } = entry;
  const setup = extent ? `${entry.setup} ${extent}` : entry.setup;
  const judged = rows.map((row) => judge({ ...row, source: row.source ?? entry.source }));
  const isDeterministic = rows.every((row) => row.isDeterministic);
  return {
    name,
    title,
    setup,
    backend: backend.info.name,
    quick,
    seeds,
    isDeterministic,
    rows: judged,
    verdicts: tallyOf(judged),
    figures,
  };
}
