// Writes the output of `ensda reproduce --json` into docs/results/, then counts every page's verdicts in docs/results.md.
// Usage: node scripts/update-results.mjs [FILE.json ...]
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "tsup";
import { readReports, withReports, withSummary } from "./lib/results-pages.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));

/** The command's own formatting, which the package does not export. */
async function loadFormats() {
  const outDir = mkdtempSync(join(tmpdir(), "ensda-results-"));
  try {
    const entry = { formats: join(root, "lib/cli/reproduce-summary.ts") };
    const outExtension = () => ({ js: ".mjs" });
    await build({ entry, outDir, outExtension, format: "esm", config: false, silent: true, noExternal: [/./] });
    return await import(pathToFileURL(join(outDir, "formats.mjs")).href);
  } finally {
    rmSync(outDir, { recursive: true });
  }
}

/** @param {string[]} files */
async function update(files) {
  const reports = files.flatMap((file) => readReports(file, readFileSync(file, "utf8")));
  const formats = await loadFormats();
  const docs = join(root, "docs");
  const names = readdirSync(join(docs, "results")).map((name) => `results/${name}`);
  const before = Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(docs, name), "utf8")]));
  const pages = withReports(before, reports, formats);
  const summary = withSummary(readFileSync(join(docs, "results.md"), "utf8"), pages, formats);
  for (const [name, text] of Object.entries({ ...pages, "results.md": summary })) writeFileSync(join(docs, name), text);
  for (const { name, rows } of reports) console.log(`${name}: ${formats.formatTally(rows)}`);
}

await update(process.argv.slice(2)).catch((error) => {
  console.error(`update-results: ${error.message}`);
  process.exitCode = 2;
});
