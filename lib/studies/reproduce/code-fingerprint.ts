import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../core/package-root.js";

const ADDON = join("build", "Release", "ensda.node");

/**
 * Names the code that computes a result by its content, since a checkout changes without a new version. It covers the
 * folder that this module runs from, dist or lib, and the addon.
 */
export function codeFingerprint(
  root = packageRoot(),
  folder = relative(root, fileURLToPath(import.meta.url)).split(sep)[0],
): string {
  const modules = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
    .map((name) => join(folder, name));
  const hash = createHash("sha256");
  for (const file of [...modules.sort(), ADDON].filter((name) => existsSync(join(root, name)))) {
    hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  }
  return hash.digest("hex").slice(0, 12);
}
