import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { ENTRY_POINTS } from "./scripts/lib/entry-points.mjs";

const shared: Options = { target: "node20", platform: "node", removeNodeProtocol: false };

/** Each hands on its part of library.cjs, name by name, since that is how Node finds the exports of CommonJS. */
async function writeCommonJsEntries(): Promise<void> {
  const library = createRequire(resolve("package.json"))("./dist/library.cjs");
  for (const entry of Object.keys(ENTRY_POINTS)) {
    const lines = [
      '"use strict";',
      'Object.defineProperty(exports, "__esModule", { value: true });',
      `const entry = require("./library.cjs").${entry};`,
      ...Object.keys(library[entry]).map((name) => `exports.${name} = entry.${name};`),
    ];
    writeFileSync(`dist/${entry}.cjs`, `${lines.join("\n")}\n`);
  }
}

export default defineConfig(({ dts }) => [
  // The command and the entry points share chunks, so a process that loads several has one copy of each class.
  {
    ...shared,
    format: "esm",
    entry: { ...ENTRY_POINTS, cli: "lib/cli/main.ts", worker: "lib/studies/batch/worker-main.ts" },
  },
  // The shim supplies import.meta.url, from which the loader finds the addon.
  { ...shared, format: "cjs", entry: { library: "lib/library.ts" }, shims: true, onSuccess: writeCommonJsEntries },
  // Declarations are most of the build's time, so one pass writes both formats. --no-dts leaves them out.
  ...(dts === false ? [] : [{ entry: ENTRY_POINTS, format: ["esm", "cjs"], dts: { only: true } } satisfies Options]),
]);
