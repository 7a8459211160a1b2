import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { throwIfAborted } from "../../core/errors.js";
import { outsideJob } from "../../core/host.js";
import { withCleanUp } from "./leftovers.js";

export interface ProgramOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
}

export interface ProgramOutcome {
  /** Absent if it exited with status 0. */
  readonly fault?: string;
  /** The end of its stderr or, if that is empty, of its stdout. */
  readonly lastWords: string;
}

const TAIL_CHARACTERS = 2000;
const TAIL_LINES = 10;
/** A launcher such as mpirun needs a moment after SIGTERM to stop its ranks on other machines. */
const GRACE_MS = 2000;
const START_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such program",
  EACCES: "it is not executable",
};

function keepTail(stream: Readable): () => string {
  let tail = "";
  stream.setEncoding("utf8").on("data", (text: string) => {
    tail = (tail + text).slice(-TAIL_CHARACTERS);
  });
  return () => tail.trim().split("\n").slice(-TAIL_LINES).join("\n");
}

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(-pid, signal);
  } catch {
    // The whole group has ended already.
  }
}

/** Waits for the program to end, stopping it if need be, and says what went wrong. */
async function supervise(child: ChildProcess, { timeoutSeconds, signal }: ProgramOptions): Promise<string | undefined> {
  const timers: NodeJS.Timeout[] = [];
  let timedOut = false;
  const stop = (): void => {
    signalGroup(child, "SIGTERM");
    timers.push(setTimeout(() => signalGroup(child, "SIGKILL"), GRACE_MS));
  };
  const expire = (): void => {
    timedOut = true;
    stop();
  };
  timers.push(setTimeout(expire, 1000 * timeoutSeconds));
  signal.addEventListener("abort", stop);
  try {
    const [status, killedBy] = await once(child, "exit");
    if (timedOut) return `was stopped at its timeout of ${timeoutSeconds} s`;
    if (killedBy !== null) return `was killed by ${killedBy}`;
    return status === 0 ? undefined : `exited with status ${status}`;
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    return `could not be started: ${START_FAULTS[code] ?? message}`;
  } finally {
    signal.removeEventListener("abort", stop);
    for (const timer of timers) clearTimeout(timer);
  }
}

/** Runs a program with no shell, in a process group of its own, and leaves nothing of that group running. */
export async function runProgram(
  [program, ...args]: readonly string[],
  options: ProgramOptions,
): Promise<ProgramOutcome> {
  const { cwd, env, signal } = options;
  throwIfAborted(signal);
  const child = spawn(program, args, {
    cwd,
    env: { ...outsideJob(), ...env },
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [stdout, stderr] = [keepTail(child.stdout), keepTail(child.stderr)];
  const drained = new Promise((resolve) => child.on("close", resolve));
  const fault = await withCleanUp(
    () => signalGroup(child, "SIGKILL"),
    () => supervise(child, options),
  );
  // A process that left the group may hold the pipes open for ever.
  const giveUp = setTimeout(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy()), GRACE_MS);
  await drained;
  clearTimeout(giveUp);
  throwIfAborted(signal);
  return { fault, lastWords: stderr() || stdout() };
}
