import { randomBytes } from "node:crypto";
import { constants, existsSync, realpathSync, statSync } from "node:fs";
import { access, rename, rm } from "node:fs/promises";
import { basename, dirname, extname, join, resolve } from "node:path";
import { EnsdaError, refuseFile } from "../core/errors.js";
import { isOutOfRoom, sync, writeFault } from "./atomic-file.js";

export interface StagedPaths {
  readonly outputs: readonly string[];
  readonly inputs: readonly string[];
}

interface Stage {
  readonly output: string;
  /** Where the output ends up, links followed. */
  readonly target: string;
  readonly temporary: string;
}

/** The same for every name of a file, hard links included. */
function identity(path: string): string {
  if (!existsSync(path)) return resolve(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

async function plan(output: string): Promise<Stage> {
  if (output === "" || output.endsWith("/")) refuseFile(`cannot write "${output}": that is not the name of a file`);
  if (/^[a-z][a-z\d+.-]*:\/\//i.test(output))
    refuseFile(`cannot write ${output}: it is a URL, and only local files are used`);
  if (existsSync(output) && !statSync(output).isFile()) {
    const kind = statSync(output).isDirectory() ? "a folder" : "a pipe or a device, not a file";
    refuseFile(`cannot write ${output}: it is ${kind}`);
  }
  const folder = dirname(output);
  if (!existsSync(folder) || !statSync(folder).isDirectory())
    refuseFile(`cannot write ${output}: there is no folder ${folder}`);
  const target = existsSync(output) ? realpathSync(output) : join(realpathSync(folder), basename(output));
  await access(dirname(target), constants.W_OK).catch((cause) =>
    refuseFile(`cannot write ${output}: its folder is read-only`, cause),
  );
  // In the same folder, so that the rename is atomic; hidden, so that a pattern such as *.nc never matches it.
  const temporary = join(dirname(target), `.ensda-${randomBytes(6).toString("hex")}.partial${extname(target)}`);
  return { output, target, temporary };
}

/** Refuses an output that cannot be written, or that would replace an input. */
export async function checkOutputs({ outputs, inputs }: StagedPaths): Promise<Stage[]> {
  const taken = new Map(inputs.map((input) => [identity(input), `the input ${input}, which is never overwritten`]));
  const stages: Stage[] = [];
  for (const output of outputs) {
    const stage = await plan(output);
    const other = taken.get(identity(stage.target));
    if (other !== undefined) refuseFile(`cannot write ${output}: it is ${other}`);
    taken.set(identity(stage.target), `also the output ${output}`);
    stages.push(stage);
  }
  return stages;
}

/** Users know their files by the names that they gave. */
function withFinalNames(error: unknown, stages: readonly Stage[]): unknown {
  if (!(error instanceof Error)) return error;
  const { path } = error as NodeJS.ErrnoException;
  for (const { temporary, output } of stages) error.message = error.message.replaceAll(temporary, () => output);
  const stage = stages.find(({ temporary }) => temporary === path);
  if (stage === undefined && !isOutOfRoom(error)) return error;
  return writeFault(stage?.output ?? stages.map(({ output }) => output).join(" and "), error);
}

/**
 * Has `work` write the outputs under temporary names, and renames them only if it succeeds.
 * An output that cannot be written, or that would replace an input, is refused before any work.
 */
export async function withStagedOutputs<Result>(
  paths: StagedPaths,
  work: (temporaryPathOf: (output: string) => string) => Promise<Result>,
): Promise<Result> {
  const stages = await checkOutputs(paths);
  const temporaryPathOf = (output: string): string => {
    const stage = stages.find((each) => each.output === output);
    if (stage === undefined) throw new EnsdaError("ENSDA_INTERNAL", `${output} is not among the outputs`);
    return stage.temporary;
  };
  try {
    const result = await work(temporaryPathOf);
    // An error from an open file does not name it.
    for (const { temporary: path } of stages)
      await sync(path).catch((error) => Promise.reject(Object.assign(error, { path })));
    for (const { temporary, target } of stages) await rename(temporary, target);
    return result;
  } catch (error) {
    await Promise.allSettled(stages.map(({ temporary }) => rm(temporary, { force: true })));
    throw withFinalNames(error, stages);
  }
}
