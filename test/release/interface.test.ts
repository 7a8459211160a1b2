import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { commandBreaks, helpOf, parseHelp } from "./guard/commands.mjs";
import { configBreaks, configPlace } from "./guard/config.mjs";
import { builtPackage, RECORDS, readJson, releases } from "./guard/package.mjs";
import { printedKeys } from "./guard/printed-json.mjs";
import { inScratch } from "./guard/scratch.mjs";
import { typeBreaks } from "./guard/types.mjs";
import { missingFrom } from "./guard/values.mjs";

const built = builtPackage();

describe.each(releases())("what release %s offered", (release) => {
  const records = join(RECORDS, release);
  const recorded = (name: string) => readJson(records, `${name}.json`);

  it.each(["import", "require"])("is still exported, by %s", async (condition) => {
    expect(await built.exported(condition)).toMatchObject(recorded("exports"));
  });

  it.each(["import", "require"])("still compiles, by %s", (condition) => {
    expect(typeBreaks(join(records, "index.d.ts"), built.declarations(condition))).toEqual([]);
  });

  it("keeps its presets", () => {
    expect(missingFrom(built.library.presetNames(), recorded("presets"))).toEqual([]);
  });

  it("keeps its components, their options and their defaults", async () => {
    expect(await inScratch((folder) => configBreaks(configPlace(built.library, folder), recorded("config")))).toEqual(
      [],
    );
  });

  it.each(Object.entries(recorded("commands")))("keeps %s and its flags", async (command, released) => {
    const help = await helpOf(built, command);
    // An unknown command is answered with the program's help.
    expect(help.split("\n")[0]).toContain(command.split(" ").at(-1));
    expect(commandBreaks(released, parseHelp(help))).toEqual([]);
  });

  it.each(Object.entries(recorded("printed-json")))("keeps the JSON keys of %s", async (command, released) => {
    const keys = await inScratch((folder) => printedKeys(built, command, folder), join(records, "stored", "made"));
    expect(missingFrom(keys, released)).toEqual([]);
  });
});
