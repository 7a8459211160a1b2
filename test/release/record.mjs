// Records what a release promises, in a folder named by its version. Only what that folder lacks is written.
// Usage: node test/release/record.mjs [a built checkout of the release]
import { copyFileSync, cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { commandNames, helpOf, parseHelp } from "./guard/commands.mjs";
import { configPlace, surveyConfig } from "./guard/config.mjs";
import { numbersFrom, USES } from "./guard/continuations.mjs";
import { builtPackage, CHECKOUT, RECORDS, readJson } from "./guard/package.mjs";
import { JSON_COMMANDS, printedKeys } from "./guard/printed-json.mjs";
import { inScratch } from "./guard/scratch.mjs";
import { writeFiles, writeReproduction } from "./guard/stored-files.mjs";
import { leafKeys } from "./guard/values.mjs";

const built = builtPackage(resolve(process.argv[2] ?? CHECKOUT));
const records = join(RECORDS, built.version);
const stored = join(records, "stored");

async function record(name, write) {
  const path = join(records, name);
  if (existsSync(path)) return;
  await write(path);
  console.error(`recorded ${path}`);
}

const recordJson = (name, make) =>
  record(name, async (path) => writeFileSync(path, `${JSON.stringify(await make(), null, 1)}\n`));

async function byName(names, make) {
  const entries = {};
  for (const name of names) entries[name] = await make(name);
  return entries;
}

mkdirSync(stored, { recursive: true });
await record("index.d.ts", (path) => copyFileSync(built.declarations("import"), path));
await recordJson("exports.json", () => built.exported("import"));
await recordJson("presets.json", () => built.library.presetNames());
await recordJson("commands.json", async () =>
  byName(await commandNames(built), async (command) => parseHelp(await helpOf(built, command))),
);
await recordJson("config.json", () => inScratch((folder) => surveyConfig(configPlace(built.library, folder))));
await record("stored/made", (path) =>
  inScratch(async (folder) => {
    await writeFiles(built, folder, readJson(records, "config.json").least.version);
    await writeReproduction(built, folder);
    cpSync(folder, path, { recursive: true });
  }),
);
await recordJson("continuations.json", () => {
  const kinds = Object.keys(USES).filter((kind) => existsSync(join(stored, kind)));
  const uses = Object.assign({}, ...kinds.map((kind) => USES[kind]));
  return byName(Object.keys(uses), (name) => inScratch((folder) => numbersFrom(uses[name], built, folder), stored));
});
await recordJson("printed-json.json", () =>
  byName(JSON_COMMANDS, async (command) =>
    leafKeys(await inScratch((folder) => printedKeys(built, command, folder), join(stored, "made"))),
  ),
);
