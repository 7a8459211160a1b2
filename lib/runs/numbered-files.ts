import { existsSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { removePartialFiles, writeFault } from "../io/atomic-file.js";

/** A folder of files named after their cycles, so that they sort in order of time. Other files in it are left alone. */
export class NumberedFiles {
  constructor(
    readonly folder: string,
    private readonly extension: string,
  ) {}

  pathOf(cycle: number): string {
    return join(this.folder, `cycle-${String(cycle).padStart(10, "0")}.${this.extension}`);
  }

  /** The latest first. */
  async cycles(): Promise<number[]> {
    const pattern = new RegExp(`^cycle-(\\d{10})\\.${this.extension}$`);
    const names = existsSync(this.folder) ? await readdir(this.folder) : [];
    return names.flatMap((name) => pattern.exec(name)?.slice(1).map(Number) ?? []).sort((a, b) => b - a);
  }

  async remove(cycles: readonly number[]): Promise<void> {
    for (const cycle of cycles) await rm(this.pathOf(cycle), { force: true });
  }

  /** Leaves the folder as it was just after a cycle. */
  async cutBackTo(lastCycle: number): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true });
      await removePartialFiles(this.folder);
      await this.remove((await this.cycles()).filter((cycle) => cycle > lastCycle));
    } catch (error) {
      throw writeFault(this.folder, error);
    }
  }
}
