import type { Command } from "commander";
import { stringify } from "yaml";
import { resolveConfig } from "../../config/config.js";
import { PRESETS, presetConfig } from "../../config/presets/presets.js";
import { printEither } from "../output.js";
import { formatTable } from "../table.js";

function presets(name: string | undefined, flags: { json?: boolean }): void {
  if (name === undefined) {
    const list = Object.entries(PRESETS).map(([name, { description }]) => ({ name, description }));
    printEither(flags, { presets: list }, () => formatTable(list.map(Object.values), 2));
  } else {
    const yamlOf = (config: object) => stringify(config, { aliasDuplicateObjects: false }).trimEnd();
    printEither(
      flags,
      resolveConfig(presetConfig(name)),
      (config) => `# ${PRESETS[name].description}\n${yamlOf(config)}`,
    );
  }
}

export function registerPresets(program: Command): void {
  program
    .command("presets")
    .description("list the presets, or print one as a config file")
    .argument("[name]", "the preset to print")
    .option("--json", "print JSON")
    .action(presets);
}
