import { existsSync, realpathSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { packageRoot } from "../core/package-root.js";

const SCRIPT = /\.[cm]?[jt]s$/;
/** A relative path in quotes after `from`, `import`, `require` or `new URL`. One in a comment only adds a file. */
const LOCAL_IMPORT = /\b(?:from|import|require|URL)\s*\(?\s*(["'`])(\.\.?\/[^"'`\n]+)\1/g;
/** What `require` or the loader of TypeScript may add to a path. */
const ENDINGS = ["js", "mjs", "cjs", "ts", "mts", "cts", "json"].flatMap((ending) => [
  `.${ending}`,
  `/index.${ending}`,
]);

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
const isPackaged = (path: string): boolean =>
  path.split(sep).includes("node_modules") || path.startsWith(join(packageRoot(), "dist") + sep);

async function importsOf(script: string): Promise<string[]> {
  return [...(await readFile(script, "utf8")).matchAll(LOCAL_IMPORT)].flatMap(([, , specifier]) => {
    const path = resolve(dirname(script), specifier);
    // TypeScript imports a.ts as a.js.
    const files = isFile(path) ? [path] : [path.replace(/js$/, "ts"), ...ENDINGS.map((ending) => path + ending)];
    return files.filter((file) => isFile(file) && !isPackaged(file)).map((file) => realpathSync(file));
  });
}

/**
 * The user's own files that a module imports, directly or not, by their paths from its folder. Packages, and paths that
 * are computed as it runs, are not followed.
 */
export async function localImports(module: string): Promise<{ name: string; path: string }[]> {
  if (!SCRIPT.test(module)) return [];
  // Node resolves an import from where a link leads.
  const start = realpathSync(module);
  const found = new Set([start]);
  for (const file of found) {
    if (SCRIPT.test(file)) for (const path of await importsOf(file)) found.add(path);
  }
  return [...found].slice(1).map((path) => ({ name: relative(dirname(start), path), path }));
}
