import { dirname, resolve } from "node:path";
import { parse } from "yaml";
import { resolveConfig } from "../../../config/config.js";
import { EnsdaError, refusePath } from "../../../core/errors.js";
import { hashInputs } from "../../../runs/provenance.js";
import { runJob } from "../../batch/run-job.js";
import { gatherSweep, isComplete, isFinished, keepRun, runFolder } from "../sweep-directory.js";
import { readArray } from "./array-file.js";

export interface TaskSurroundings {
  readonly signal: AbortSignal;
  onStart(title: string): void;
  onWarning(message: string): void;
}

/** False if runs are missing, or if another process has the directory, as a task that ended with this one may. */
async function gatherIfComplete(directory: string, surroundings: TaskSurroundings): Promise<boolean> {
  if (!(await isComplete(directory))) return false;
  try {
    await gatherSweep(directory, surroundings);
    return true;
  } catch (error) {
    if (!(error instanceof EnsdaError) || error.code !== "ENSDA_LOCKED") throw error;
    surroundings.onWarning(`the tables are left to another process: ${error.message}`);
    return false;
  }
}

/**
 * Makes one run of an array, from its checkpoint if it has one, so a task may be started any number of times. The last
 * to finish writes the tables, and returns the sweep's directory.
 */
export async function runTask(arrayFile: string, index: number, surroundings: TaskSurroundings) {
  const { signal, onStart, onWarning } = surroundings;
  const directory = dirname(dirname(resolve(arrayFile)));
  const { tasks, inputs, ...execution } = await readArray(arrayFile);
  const task = tasks[index] ?? refusePath(arrayFile, `it has no task ${index}`);
  if (!isFinished(directory, task.name)) {
    onStart(task.title);
    const config = resolveConfig(parse(task.config));
    for (const { path, sha256 } of await hashInputs(config)) {
      if (inputs[path] !== sha256) refusePath(path, "its contents are not those that the sweep was submitted with");
    }
    const job = { ...execution, config, name: task.title, directory: runFolder(directory, task.name) };
    await keepRun(directory, task.name, await runJob(job, { signal, onWarning, onProgress: () => undefined }));
  }
  return (await gatherIfComplete(directory, surroundings)) ? directory : undefined;
}
