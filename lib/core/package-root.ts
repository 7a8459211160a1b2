import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { EnsdaError, messageOf } from "./errors.js";

let installation: { root: string; version: string } | undefined;

/** Searches upward, because this code runs from lib/core in a checkout and from dist in a package. */
function findInstallation() {
  // The CommonJS build is given `import.meta.url` by the bundler's shim.
  const start = dirname(fileURLToPath(import.meta.url));
  for (let root = start; ; root = dirname(root)) {
    const file = join(root, "package.json");
    const manifest = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
    if (manifest?.name === "ensda") return { root, version: String(manifest.version) };
    if (dirname(root) === root) {
      throw new EnsdaError("ENSDA_INTERNAL", `no ensda package above ${start}: leave ensda out of bundles`);
    }
  }
}

/** The directory that holds ensda's package.json. */
export function packageRoot(): string {
  installation ??= findInstallation();
  return installation.root;
}

export function packageVersion(): string {
  installation ??= findInstallation();
  return installation.version;
}

export const addonPath = (name: string): string => join(packageRoot(), "build", "Release", `${name}.node`);

/** An addon that is built only where its library is installed. */
export function openOptionalAddon<Addon>(library: string, file: string, remedy: string): Addon {
  if (!existsSync(file)) throw new EnsdaError("ENSDA_NOT_BUILT", `${library} support is not built.\n${remedy}`);
  try {
    return createRequire(file)(file);
  } catch (cause) {
    throw new EnsdaError("ENSDA_NOT_BUILT", `${library} support cannot be loaded: ${messageOf(cause)}\n${remedy}`, {
      cause,
    });
  }
}
