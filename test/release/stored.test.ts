import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { numbersFrom, USES } from "./guard/continuations.mjs";
import { layoutBreaks, layoutsIn } from "./guard/layouts.mjs";
import { builtPackage, RECORDS, readJson, releases } from "./guard/package.mjs";
import { inScratch } from "./guard/scratch.mjs";
import { writeFiles } from "./guard/stored-files.mjs";
import { valueBreaks } from "./guard/values.mjs";

const built = builtPackage();
const uses = Object.assign({}, ...Object.values(USES));

describe.each(releases())("with what release %s stored, ensda", (release) => {
  const stored = join(RECORDS, release, "stored");

  it.each(Object.entries(readJson(RECORDS, release, "continuations.json")))("%s", async (name, released) => {
    const numbers = await inScratch((folder) => numbersFrom(uses[name], built, folder), stored);
    expect(valueBreaks(released, numbers, { tolerance: 1e-6 })).toEqual([]);
  });

  it("writes the same layouts, or raises their versions", async () => {
    const { version } = readJson(RECORDS, release, "config.json").least;
    const layouts = await inScratch(async (folder) => {
      await writeFiles(built, folder, version);
      return layoutsIn(folder);
    });
    expect(layoutBreaks(layoutsIn(join(stored, "made")), layouts)).toEqual([]);
  });
});
