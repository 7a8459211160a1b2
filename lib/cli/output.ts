import { fstatSync, writeFileSync } from "node:fs";
import { writeFault } from "../io/atomic-file.js";

export const EXIT_CODES = { failure: 1, badInput: 2, blewUp: 3, interrupted: 130 } as const;

let isSilent = false;
let hasLostResults = false;

/** For all but one of the processes of a job. */
export function setSilent(silent: boolean): void {
  isSilent = silent;
}

/** A reader that has seen enough, such as `head`, is no failure. Nor does any fault end a run that has files to finish. */
function onStdoutFault(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE" || hasLostResults) return;
  hasLostResults = true;
  printNote(`ensda: ${(writeFault("the result to stdout", error) as Error).message}`);
  process.once("exit", (code) => {
    if (code === 0) process.exitCode = EXIT_CODES.failure;
  });
}

/** Call it before anything is printed. A fault of stderr, such as a terminal that has closed, has nowhere to be told. */
export function watchOutput(): void {
  process.stdout.on("error", onStdoutFault);
  process.stderr.on("error", () => undefined);
}

/** Results go to stdout. */
export function printResult(text: string): void {
  if (isSilent) return;
  try {
    // Node's stream takes a short write to a file for a whole one, and so would miss a disk that fills midway.
    if (fstatSync(process.stdout.fd).isFile()) writeFileSync(process.stdout.fd, `${text}\n`);
    else process.stdout.write(`${text}\n`);
  } catch (error) {
    onStdoutFault(error as NodeJS.ErrnoException);
  }
}

export function printJson(value: unknown): void {
  printResult(JSON.stringify(value, null, 2));
}

/** As JSON if the flags ask for it, and otherwise as text for people. */
export function printEither<Value>({ json }: { json?: boolean }, value: Value, format: (value: Value) => string): void {
  if (json) printJson(value);
  else printResult(format(value));
}

export const printWarning = (message: string): void => printNote(`Warning: ${message}`);

/** Progress and warnings go to stderr. */
export function printNote(text: string): void {
  if (!isSilent) process.stderr.write(`${text}\n`);
}
