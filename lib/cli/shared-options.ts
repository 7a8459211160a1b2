import { type Command, InvalidArgumentError, Option } from "commander";
import { createBackend } from "../backend/create.js";
import { refuse } from "../core/errors.js";
import type { Backend, BackendName } from "../core/kernels/backend.js";

export interface BackendFlags {
  backend?: BackendName;
  threads?: number;
  json?: boolean;
}

export function parseNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === "" || !Number.isFinite(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

export function parseInteger(text: string): number {
  const value = parseNumber(text);
  if (!Number.isSafeInteger(value)) throw new InvalidArgumentError("Expected a whole number.");
  return value;
}

/** For a flag of names between commas, which may be repeated. */
export function parseNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

/** For a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const choice = (flags: string, description: string, values: readonly string[]): Option =>
  new Option(flags, description).choices(values);

export const backendOption = (): Option =>
  choice("--backend <name>", "the kernels to use (default: native)", ["native", "reference"]);

/** Adds --backend, --threads and --json. */
export function withBackendFlags(command: Command): Command {
  return command
    .addOption(backendOption())
    .option("--threads <count>", "native threads (default: every CPU that the process may use)", parseInteger)
    .option("--json", "print the result as one JSON object");
}

export function backendFromFlags({ backend, threads }: BackendFlags): Backend {
  return createBackend({ name: backend, threads });
}

/** Every --vary, by its key. */
export function parseVary<Values>(texts: readonly string[], parse: (text: string) => { key: string; values: Values }) {
  const vary = new Map<string, Values>();
  for (const text of texts) {
    const { key, values } = parse(text);
    if (vary.has(key)) refuse(`--vary ${text}: ${key} is given twice`);
    vary.set(key, values);
  }
  return vary;
}
