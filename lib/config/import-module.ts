import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../core/package-root.js";

type Manifest = { exports: Record<string, Partial<Record<"import" | "require", { default: string }>>> };

/** The file of each entry point in the format that is running, so that a module gets this copy of ensda. */
function entryFiles(): Record<string, string> {
  const { exports }: Manifest = createRequire(import.meta.url)(join(packageRoot(), "package.json"));
  const condition = import.meta.url.endsWith(".cjs") ? "require" : "import";
  const files = Object.entries(exports).map(([path, entry]) => [path, entry[condition]?.default ?? path]);
  return Object.fromEntries(files.map(([path, file]) => [`ensda${path.slice(1)}`, join(packageRoot(), file)]));
}

/** A user's module. TypeScript loses its types unchecked, in memory: no cache is left in the user's folders. */
export async function importModule(path: string): Promise<Record<string, unknown>> {
  if (!/\.[cm]?ts$/.test(path)) return import(pathToFileURL(resolve(path)).href);
  const { createJiti } = await import("jiti");
  return createJiti(import.meta.url, { alias: entryFiles(), fsCache: false, interopDefault: false }).import(
    resolve(path),
  );
}
