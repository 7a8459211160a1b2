import type { Command } from "commander";
import { stringify } from "yaml";
import { resolveConfig } from "../../config/config.js";
import { PRESETS, presetConfig } from "../../config/presets/presets.js";
import { printEither, printJson, printResult } from "../output.js";
import { formatTable } from "../table.js";

function listPresets(json: boolean): void {
  const presets = Object.entries(PRESETS).map(([name, { description }]) => ({ name, description }));
  printEither({ json }, { presets }, () => formatTable(presets.map(Object.values), 2));
}

function printPreset(name: string, json: boolean): void {
  const config = resolveConfig(presetConfig(name));
  if (json) printJson(config);
  else printResult(`# ${PRESETS[name].description}\n${stringify(config, { aliasDuplicateObjects: false }).trimEnd()}`);
}

export function registerPresets(program: Command): void {
  program
    .command("presets")
    .description("list the presets, or print one as a config file")
    .argument("[name]", "the preset to print")
    .option("--json", "print JSON")
    .action((name: string | undefined, { json = false }: { json?: boolean }) =>
      name === undefined ? listPresets(json) : printPreset(name, json),
    );
}
