// Fails if the public API mentions a type that no entry point exports.
import { join, relative } from "node:path";
import { ENTRY_POINTS } from "./lib/entry-points.mjs";
import { forgottenTypes } from "./lib/forgotten-types.mjs";
import { main, root, ScriptError } from "./lib/process.mjs";

await main(async () => {
  const lines = forgottenTypes(Object.values(ENTRY_POINTS).map((path) => join(root, path))).map(
    ({ name, file, mentionedBy }) => `  ${name} (${relative(root, file)}), which ${mentionedBy} mentions`,
  );
  if (lines.length > 0) throw new ScriptError(["export these types from an entry point:", ...lines].join("\n"));
});
