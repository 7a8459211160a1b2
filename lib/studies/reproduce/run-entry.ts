import type { ExperimentConfig } from "../../config/config.js";
import type { BackendName } from "../../core/kernels/backend.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { poolOptionsFor, RunPool } from "../batch/run-pool.js";
import type { Entry, EntryContext } from "./entry.js";
import type { ResultStore } from "./result-store.js";
import { type JudgedRow, judge, type Tally, tallyOf } from "./verdict.js";

export interface ReproduceOptions extends Pick<EntryContext, "backend" | "long" | "stations" | "signal"> {
  readonly quick?: boolean;
  /** Results that it holds are not computed again, and new ones are added to it. */
  readonly store?: ResultStore;
  /** Default: the entry's own count. */
  readonly seeds?: number;
  /** Called as a batch starts, with none done, and after each of its runs. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface EntryReport extends Pick<Entry, "name" | "title" | "setup"> {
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

export async function runEntry(entry: Entry, options: ReproduceOptions): Promise<EntryReport> {
  const { backend, signal, long, stations, quick = false, seeds = entry.seeds[quick ? "quick" : "full"] } = options;
  const { store, onProgress } = options;
  const pool = new RunPool({ ...poolOptionsFor(backend.info), signal });
  const stored: EntryContext["stored"] = (settings, compute) => (store ? store.obtain(settings, compute) : compute());
  /** Every experiment of every entry goes through here. */
  async function runBatch<Kept>(configs: readonly ExperimentConfig[], keep: (run: PairableRun) => Kept) {
    const results = new Array<Kept>(configs.length);
    let done = 0;
    onProgress?.(0, configs.length);
    await pool.forEach(configs, async (config, index) => {
      results[index] = keep(await stored(config, () => pool.runPairable(config)));
      done++;
      onProgress?.(done, configs.length);
    });
    return results;
  }
  const context: EntryContext = {
    quick,
    long,
    stations,
    backend,
    signal,
    stored,
    seeds: Array.from({ length: seeds }, (_, index) => index + 1),
    runBatch: (configs) => runBatch(configs, ({ result }) => result),
    runPairableBatch: (configs) => runBatch(configs, (run) => run),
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
