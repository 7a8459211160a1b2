// Set-up of a checkout: npm packages, system packages, the addon and dist/.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildAddon } from "./addon.mjs";
import { ENTRY_POINTS } from "./entry-points.mjs";
import { localCommand, root, run, say } from "./process.mjs";
import { runIfStale } from "./step.mjs";
import { installPackages } from "./system-packages.mjs";

/** Follows the lockfile as `npm ci` does, but keeps what is already there. Set-up's own steps replace our hooks. */
const NPM_INSTALL = ["install", "--no-save", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];

const BUNDLE_SETTINGS = ["tsconfig.json", "tsup.config.ts", "scripts/lib/entry-points.mjs"];

function installNpmPackages() {
  return runIfStale({
    name: "npm",
    inputs: ["package.json", "package-lock.json"],
    outputs: ["node_modules/.bin/cmake-js", "node_modules/.bin/tsup", "node_modules/.bin/vitest"],
    stamp: "node_modules/.ensda-stamp",
    build() {
      say("installing npm packages");
      run("npm", NPM_INSTALL);
    },
  });
}

/** Probing starts the compiler several times, so it is repeated only when the table changes or build/ is deleted. */
function installSystemPackages() {
  return runIfStale({
    name: "system",
    inputs: ["scripts/lib/system-packages.mjs"],
    outputs: [],
    stamp: "build/stamps/system",
    build() {
      // The probes of the optional packages need the compiler.
      installPackages("addon");
      installPackages("netcdf");
      installPackages("optional");
    },
  });
}

/** Brings dist/ up to date. */
export function bundle() {
  return runIfStale({
    name: "bundle",
    inputs: ["lib", "package.json", "package-lock.json", ...BUNDLE_SETTINGS],
    outputs: [
      ...Object.keys(ENTRY_POINTS).flatMap((name) =>
        ["js", "cjs", "d.ts", "d.cts"].map((end) => `dist/${name}.${end}`),
      ),
      ...["library.cjs", "cli.js", "worker.js"].map((file) => `dist/${file}`),
    ],
    stamp: "build/stamps/bundle",
    build() {
      say("compiling the TypeScript");
      rmSync(join(root, "dist"), { recursive: true, force: true });
      run(localCommand("tsup"), [], { stdio: "pipe" });
    },
  });
}

/** Makes dist/ for an installed package that lacks it, in a scratch copy so that the compilers are not left behind. */
export function bundleInScratchCopy() {
  const scratch = mkdtempSync(join(tmpdir(), "ensda-bundle-"));
  try {
    say("fetching the TypeScript compiler from npm and compiling the TypeScript");
    for (const path of ["lib", "package.json", ...BUNDLE_SETTINGS]) {
      cpSync(join(root, path), join(scratch, path), { recursive: true });
    }
    run("npm", NPM_INSTALL, { cwd: scratch, stdio: "pipe" });
    run(join(scratch, "node_modules", ".bin", "tsup"), [], { cwd: scratch, stdio: "pipe" });
    cpSync(join(scratch, "dist"), join(root, "dist"), { recursive: true });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export async function setUp() {
  await installNpmPackages();
  await installSystemPackages();
  await buildAddon(installPackages);
  await bundle();
}
