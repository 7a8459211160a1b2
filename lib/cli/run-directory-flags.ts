import type { Command } from "commander";
import type { ResolvedConfig } from "../config/config.js";
import { refuse } from "../core/errors.js";
import { readManifest } from "../runs/manifest.js";
import { storedConfig } from "../runs/run-in-directory.js";
import { type ConfigFlags, changedByFlags, presetOrFile } from "./config-flags.js";
import { describeDropped, onRecordedObservations, type RecordedFlags } from "./recorded-flags.js";
import { parseInteger, parseNumber } from "./shared-options.js";

export interface RunDirectoryFlags {
  out?: string;
  resume?: boolean;
  checkpointSeconds?: number;
  fieldsEvery?: number;
}

export function withRunDirectoryFlags(command: Command): Command {
  return command
    .option("--out <folder>", "write the config, each cycle's statistics, the summary and checkpoints there")
    .option("--resume", "continue the run in --out, or extend it with a larger --cycles")
    .option("--checkpoint-seconds <seconds>", "wall time between checkpoints (default: 60)", parseNumber)
    .option("--fields-every <count>", "write NetCDF fields every so many scored cycles", parseInteger);
}

/** What to run: the preset or config file or, when resuming without one, what the directory holds. */
export async function chooseRun(
  source: string | undefined,
  flags: ConfigFlags & RunDirectoryFlags & RecordedFlags,
): Promise<{ name: string; config: ResolvedConfig; note?: string }> {
  const { out, resume, checkpointSeconds, fieldsEvery } = flags;
  const needingOut = { "--resume": resume, "--checkpoint-seconds": checkpointSeconds, "--fields-every": fieldsEvery };
  for (const [flag, value] of Object.entries(needingOut)) {
    if (value !== undefined && out === undefined) refuse(`${flag} needs --out, the folder of the run`);
  }
  const stored = resume ? out : undefined;
  const name =
    source ??
    (await readManifest(stored ?? refuse('expected a preset or a config file. "ensda presets" lists the presets.')))
      .name;
  const base = source === undefined ? await storedConfig(stored as string) : await presetOrFile(source);
  const config = changedByFlags(onRecordedObservations(base, flags), flags);
  return { name, config, note: flags.obs && describeDropped(base, config) };
}
