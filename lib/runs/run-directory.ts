import { rm } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import { refuseConfig, refusePath } from "../core/errors.js";
import type { SavedState } from "../core/saving/savable.js";
import type { Cycle } from "../cycling/cycle.js";
import type { ExperimentResult } from "../cycling/run-experiment.js";
import type { PlotData } from "../diagnostics/plot-data.js";
import { removePartialFiles, writeAtomically } from "../io/atomic-file.js";
import type { DirectoryLock } from "../io/directory-lock.js";
import { type Checkpoint, type CheckpointPart, readCheckpoint, writeCheckpoint } from "./checkpoint-file.js";
import { CycleTable, tableHolds } from "./cycle-table.js";
import { checkSameRun, configOf, fingerprintOf, type Manifest, readManifest, writeManifest } from "./manifest.js";
import { NumberedFiles } from "./numbered-files.js";
import { platformChanges } from "./provenance.js";
import { FILES, isToContinue, writeStored } from "./stored-json.js";

const KEPT_CHECKPOINTS = 2;

/** Where a run is recorded. */
export interface RunStore {
  /** The cycle of the latest sound checkpoint. */
  readonly savedCycle: number;
  /** Claims the folder, and gives the checkpoint to go on from. */
  open(resume: boolean): Promise<CheckpointPart | undefined>;
  /** Whether this long has passed since the last checkpoint or, with none yet, since the store was made. */
  isDue(checkpointSeconds: number): boolean | Promise<boolean>;
  checkLock(): void;
  addRow(cycle: Cycle): Promise<void>;
  save(cycle: number, state: SavedState, plotData: PlotData | undefined): Promise<void>;
  writePlotData?(plotData: PlotData | undefined): Promise<void>;
  finish(result: ExperimentResult): Promise<void>;
  clearIfNew(): Promise<void>;
}

export const checkpointFiles = (directory: string): NumberedFiles =>
  new NumberedFiles(join(directory, FILES.checkpoints), "ckpt");

/** The files of one run, for the holder of their lock. */
export class RunDirectory implements RunStore {
  readonly #checkpoints: NumberedFiles;
  #table!: CycleTable;
  #stored?: Manifest;
  #savedAtMs = performance.now();
  savedCycle = 0;

  constructor(
    readonly path: string,
    private readonly wanted: Manifest,
    private readonly lock: DirectoryLock,
    private readonly warn: (message: string) => void,
  ) {
    this.#checkpoints = checkpointFiles(path);
  }

  /** `hasParts` tells whether the ranks of an MPI run all have their parts of a cycle's checkpoint. */
  async open(resume: boolean, hasParts: (cycle: number) => boolean = () => true): Promise<Checkpoint | undefined> {
    const checkpoint = await this.#inspect(resume, hasParts);
    await this.#begin(checkpoint);
    return checkpoint;
  }

  isDue(checkpointSeconds: number): boolean {
    return performance.now() >= this.#savedAtMs + 1000 * checkpointSeconds;
  }

  /** Refuses a directory that is not this run's, and finds where to go on from. It changes nothing. */
  async #inspect(resume: boolean, hasParts: (cycle: number) => boolean): Promise<Checkpoint | undefined> {
    const { path, wanted } = this;
    if (!isToContinue("run", path, resume)) return undefined;
    this.#stored = await readManifest(path);
    checkSameRun(path, this.#stored, wanted);
    const checkpoint = await this.#latestCheckpoint(hasParts);
    this.savedCycle = checkpoint?.cycle ?? 0;
    if (this.savedCycle <= wanted.totalCycles) return checkpoint;
    const [done, asked] = [this.savedCycle - wanted.spinup, wanted.totalCycles - wanted.spinup];
    const message = `cannot resume ${path}: cycles is ${asked}, but ${done} have been scored, and a run cannot be shortened`;
    refuseConfig(message);
  }

  /** Records what is about to run, and drops whatever was written after the checkpoint. */
  async #begin(checkpoint: Checkpoint | undefined): Promise<void> {
    const { path, wanted } = this;
    await removePartialFiles(path);
    if (this.savedCycle < wanted.totalCycles) await rm(join(path, FILES.summary), { force: true });
    if (!checkpoint) await rm(join(path, FILES.plotData), { force: true });
    await writeManifest(path, checkpoint && this.#stored ? this.#continued(this.#stored) : wanted);
    if (wanted.config) await writeAtomically(join(path, FILES.config), stringify(configOf(wanted)));
    await this.#checkpoints.cutBackTo(this.savedCycle);
    this.#table = await CycleTable.open(join(path, FILES.cycles), checkpoint?.table, () => this.lock.check());
  }

  checkLock(): void {
    this.lock.check();
  }

  addRow(cycle: Cycle): Promise<void> {
    return this.#table.add(cycle);
  }

  /** The checkpoint comes last, so that everything that it counts on is already on the disk. */
  async save(cycle: number, state: SavedState, plotData: PlotData | undefined): Promise<void> {
    const table = await this.#table.mark();
    await this.writePlotData(plotData);
    const fingerprint = fingerprintOf(this.wanted);
    await writeCheckpoint(this.#checkpoints.pathOf(cycle), { cycle, fingerprint, table, state });
    this.savedCycle = cycle;
    await this.#checkpoints.remove((await this.#checkpoints.cycles()).slice(KEPT_CHECKPOINTS));
    this.#savedAtMs = performance.now();
  }

  async writePlotData(plotData: PlotData | undefined): Promise<void> {
    this.lock.check();
    if (plotData) await writeStored(join(this.path, FILES.plotData), { plotData }, 0);
  }

  async finish(result: ExperimentResult): Promise<void> {
    await this.#table.mark();
    await writeStored(join(this.path, FILES.summary), result);
  }

  /** For a new run that could not start, so that the corrected one may have the same folder. */
  async clearIfNew(): Promise<void> {
    if (this.#stored) return;
    for (const name of Object.values(FILES).reverse())
      await rm(join(this.path, name), { force: true, recursive: true });
  }

  #continued({ provenance }: Manifest): Manifest {
    const { seed: _, resumes: __, inputs, ...platform } = this.wanted.provenance;
    const resumes = provenance.resumes.filter(({ afterCycle }) => afterCycle < this.savedCycle);
    if (this.savedCycle < this.wanted.totalCycles) {
      const changes = platformChanges(resumes.at(-1) ?? provenance, platform).join("; ");
      if (changes) this.warn(`${changes}. The run goes on, but may not match an uninterrupted one bit for bit`);
      resumes.push({ ...platform, afterCycle: this.savedCycle });
    }
    return { ...this.wanted, provenance: { ...provenance, inputs, resumes } };
  }

  async #latestCheckpoint(hasParts: (cycle: number) => boolean): Promise<Checkpoint | undefined> {
    const tablePath = join(this.path, FILES.cycles);
    const faults: string[] = [];
    let lacksRows = false;
    for (const cycle of await this.#checkpoints.cycles()) {
      const path = this.#checkpoints.pathOf(cycle);
      const checkpoint = await readCheckpoint(path);
      if (!checkpoint) faults.push(`the checkpoint ${path} is damaged`);
      else if (checkpoint.fingerprint !== fingerprintOf(this.#stored ?? this.wanted) || checkpoint.cycle !== cycle) {
        refusePath(path, `it is not a checkpoint of the run that ${FILES.manifest} describes`);
      } else if (!hasParts(cycle)) {
        faults.push(`a rank's part of the checkpoint ${path} is missing or damaged`);
      } else if (await tableHolds(tablePath, checkpoint.table)) {
        if (faults.length > 0) this.warn(`${faults.join("; ")}: falling back to the checkpoint of cycle ${cycle}`);
        return checkpoint;
      } else {
        lacksRows = true;
        faults.push(`${tablePath} no longer holds the first ${cycle} cycles as they were written`);
      }
    }
    if (lacksRows) {
      const remedy = `Put the original back, or delete ${this.#checkpoints.folder} to run again from the start.`;
      refusePath(tablePath, `it was changed or removed after the run wrote it. ${remedy}`);
    }
    if (faults.length > 0) this.warn(`${faults.join("; ")}: there is none before, so the run starts again`);
    return undefined;
  }
}
