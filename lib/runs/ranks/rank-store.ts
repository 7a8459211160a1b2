import { join } from "node:path";
import { refusePath } from "../../core/errors.js";
import type { SavedState } from "../../core/saving/savable.js";
import type { Cycle } from "../../cycling/cycle.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { type CheckpointPart, isSoundCheckpoint, readCheckpoint, writeCheckpoint } from "../checkpoint-file.js";
import { fingerprintOf, type Manifest } from "../manifest.js";
import { NumberedFiles } from "../numbered-files.js";
import { checkpointFiles, type RunDirectory, type RunStore } from "../run-directory.js";
import { FILES } from "../stored-json.js";

/** The arrays that are the same on every rank, and so are saved once. */
const COMMON_ARRAYS = /^(statistics|run\/source)\//;

const only = (state: SavedState, common: boolean): SavedState =>
  Object.fromEntries(Object.entries(state).filter(([name]) => COMMON_ARRAYS.test(name) === common));

/**
 * A run directory as one rank sees it. Rank 0 alone has the `directory`, and every rank saves its columns in a folder of
 * its own. The checkpoint proper is written after all its parts, so a kill at any moment leaves a whole one.
 */
export class RankStore implements RunStore {
  readonly #parts: NumberedFiles;
  savedCycle = 0;

  constructor(
    private readonly communicator: Communicator,
    private readonly path: string,
    private readonly manifest: Manifest,
    private readonly directory: RunDirectory | undefined,
  ) {
    this.#parts = new NumberedFiles(join(path, FILES.checkpoints, `rank-${communicator.rank}`), "ckpt");
  }

  async open(resume: boolean): Promise<CheckpointPart | undefined> {
    const sound = await this.communicator.allGather(Float64Array.from(resume ? await this.#soundCycles() : []));
    await this.directory?.open(resume, (cycle) => sound.every((cycles) => cycles.includes(cycle)));
    const cycle = await this.#fromFirstRank(this.directory?.savedCycle);
    this.savedCycle = cycle;
    await this.#parts.cutBackTo(cycle);
    // If the run cannot start, rank 0 clears the folder, which nobody may then make again.
    await this.communicator.barrier();
    if (cycle === 0) return undefined;
    const [common, own] = [await this.#read(checkpointFiles(this.path)), await this.#read(this.#parts)];
    return { ...own, state: { ...common.state, ...own.state } };
  }

  /** By the clock of rank 0. */
  async isDue(checkpointSeconds: number): Promise<boolean> {
    return (await this.#fromFirstRank(Number(this.directory?.isDue(checkpointSeconds)))) === 1;
  }

  async save(cycle: number, state: SavedState): Promise<void> {
    const fingerprint = fingerprintOf(this.manifest);
    this.checkLock();
    await this.communicator.barrier();
    await writeCheckpoint(this.#parts.pathOf(cycle), { cycle, fingerprint, state: only(state, false) });
    await this.communicator.barrier();
    await this.directory?.save(cycle, only(state, true), undefined);
    await this.communicator.barrier();
    const kept = [cycle, this.savedCycle];
    await this.#parts.remove((await this.#parts.cycles()).filter((each) => !kept.includes(each)));
    this.savedCycle = cycle;
  }

  checkLock(): void {
    this.directory?.checkLock();
  }

  async addRow(cycle: Cycle): Promise<void> {
    await this.directory?.addRow(cycle);
  }

  async finish(result: ExperimentResult): Promise<void> {
    await this.directory?.finish(result);
  }

  async clearIfNew(): Promise<void> {
    await this.directory?.clearIfNew();
  }

  async #fromFirstRank(value = 0): Promise<number> {
    const values = Float64Array.of(value);
    await this.communicator.broadcast(values, 0);
    return values[0];
  }

  async #soundCycles(): Promise<number[]> {
    const sound: number[] = [];
    for (const cycle of await this.#parts.cycles())
      if (await isSoundCheckpoint(this.#parts.pathOf(cycle))) sound.push(cycle);
    return sound;
  }

  async #read(files: NumberedFiles): Promise<CheckpointPart> {
    const path = files.pathOf(this.savedCycle);
    const part = await readCheckpoint<CheckpointPart>(path);
    if (part?.cycle === this.savedCycle && part.fingerprint === fingerprintOf(this.manifest)) return part;
    return refusePath(path, `it is not a checkpoint of the run that ${FILES.manifest} describes`);
  }
}
