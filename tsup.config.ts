import { defineConfig, type Options } from "tsup";

const shared: Options = { target: "node20", platform: "node", removeNodeProtocol: false };

export default defineConfig([
  // The command and the library share chunks, so a process that loads both has one copy of each class.
  {
    ...shared,
    format: "esm",
    entry: { index: "lib/index.ts", cli: "lib/cli/main.ts", worker: "lib/studies/batch/worker-main.ts" },
    dts: { entry: "lib/index.ts" },
  },
  // The shim supplies import.meta.url, from which the loader finds the addon.
  { ...shared, format: "cjs", entry: { index: "lib/index.ts" }, dts: true, shims: true },
]);
