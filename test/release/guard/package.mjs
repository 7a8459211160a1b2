/** A built ensda, seen as its users see it. The guard imports nothing from lib/, so lib/ may be rearranged freely. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const RECORDS = fileURLToPath(new URL("..", import.meta.url));
export const CHECKOUT = join(RECORDS, "..", "..");

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** The versions that have a folder of records. */
export const releases = () => readdirSync(RECORDS).filter((name) => /^\d+\.\d+\.\d+$/.test(name));

export function builtPackage(root = CHECKOUT) {
  const { version, exports, bin } = readJson(root, "package.json");
  const node = async (args, options) =>
    (await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 26, ...options })).stdout;
  const load = { import: 'await import("ensda")', require: 'createRequire(process.cwd() + "/")("ensda")' };
  return {
    version,
    get library() {
      return createRequire(join(root, "package.json"))("ensda");
    },
    /** `condition` is "import" or "require". */
    declarations: (condition) => join(root, exports["."][condition].types),
    /** The `typeof` of each export. */
    async exported(condition) {
      const program = `import { createRequire } from "node:module";
        const types = Object.entries(${load[condition]}).map(([name, value]) => [name, typeof value]);
        console.log(JSON.stringify(Object.fromEntries(types.sort())));`;
      return JSON.parse(await node(["--input-type=module", "--eval", program], { cwd: root }));
    },
    /** The command's stdout. Rejects unless it succeeds. */
    command: (args, options) => node([join(root, bin.ensda), ...args], options),
  };
}
