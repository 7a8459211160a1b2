/** The layout of stored files: the keys of JSON, the columns of tables, and the names and lengths of arrays. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { readJson } from "./package.mjs";
import { filesIn } from "./stored-files.mjs";
import { keysOf, leafKeys, missingFrom } from "./values.mjs";

function arraysLayout(path) {
  const bytes = readFileSync(path);
  const { arrays, ...facts } = JSON.parse(bytes.toString("utf8", 16, 16 + bytes.readUInt32LE(12)));
  const lengths = arrays.map(([name, length]) => `${name}[${length}]`);
  return { version: bytes.readUInt32LE(8), keys: [bytes.toString("latin1", 0, 8), ...keysOf(facts), ...lengths] };
}

function jsonLayout(path) {
  const content = readJson(path);
  return { version: content.version, keys: keysOf(content) };
}

/** A table has the version of the run or sweep that it stands beside. */
function tableLayout(path) {
  const owner = ["run.json", "sweep.json"].map((name) => join(dirname(path), name)).find(existsSync);
  return { version: readJson(owner).version, keys: readFileSync(path, "utf8").split("\n")[0].split(",") };
}

const READERS = {
  ".ckpt": arraysLayout,
  ".bin": arraysLayout,
  ".cov": arraysLayout,
  ".json": jsonLayout,
  ".csv": tableLayout,
};

/** By path, with hashes left out of it. The inputs are the user's, and a reproduction's store is only a cache. */
export function layoutsIn(folder) {
  const layouts = {};
  for (const file of filesIn(folder).filter((file) => !/^(inputs|reproduction)\//.test(file))) {
    const { version, keys = [] } = READERS[extname(file)]?.(join(folder, file)) ?? {};
    const name = file.replace(/(?<!cycle-)\b[0-9a-f]{10,}\b/g, "*");
    layouts[name] = { version, keys: [...new Set([...(layouts[name]?.keys ?? []), ...keys])] };
  }
  return layouts;
}

/** A later version may have any layout, since the released files must still open. */
export function layoutBreaks(released, current) {
  return Object.entries(released).flatMap(([file, { version, keys }]) => {
    const now = current[file];
    if (!now) return [`${file} is no longer written`];
    if (now.version > version) return [];
    return leafKeys(missingFrom(now.keys, keys)).map((key) => `${file} has lost ${key}, but its version is not raised`);
  });
}
