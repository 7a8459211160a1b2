// Installs ensda in an empty project outside the checkout and uses it as a user would.
// Usage: node scripts/check-install.mjs pack|git
// Compiling is most of the cost, so each route compiles once: the tarball by binding.gyp, the git URL by CMake.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { setUp } from "./lib/checkout.mjs";
import { ENTRY_POINTS } from "./lib/entry-points.mjs";
import { localCommand, main, root, run, ScriptError, say } from "./lib/process.mjs";
import { installPackages } from "./lib/system-packages.mjs";

const CYCLES = 3;
const SHORT_RUN = ["run", "two-level", "--cycles", String(CYCLES), "--spinup", "1", "--json"];
const TSC_OPTIONS = ["--strict", "--module", "node16", "--target", "es2022"];
const NPM_INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];

/** Valid as JavaScript and as TypeScript, once `ensda` has been imported. */
const USER_PROGRAM = `
ensda
  .runExperiment({
    truth: ensda.twoLevel({ truncation: 31 }),
    model: ensda.twoLevel({ truncation: 31 }),
    observations: ensda.heights({ errorSd: 10, everyHours: 12 }),
    filter: ensda.ensrf({ localization: ensda.gaspariCohn({ cutoffKm: 3500 }) }),
    members: 8,
    cycles: ${CYCLES},
    seed: 1,
  })
  .then((result) => console.log(JSON.stringify(result)));
`;

/**
 * @param {string} project
 * @param {string} command
 * @param {readonly string[]} args
 */
function capture(project, command, args) {
  return spawnSync(command, args, { cwd: project, encoding: "utf8", maxBuffer: 2 ** 26 });
}

/** @param {string} project */
const commandIn = (project) => join(project, "node_modules", ".bin", "ensda");

/** @param {import("node:child_process").SpawnSyncReturns<string>} outcome */
function assertRanNatively({ status, stdout, stderr, error }) {
  assert.equal(status, 0, error ?? stderr);
  const result = JSON.parse(stdout);
  assert.equal(result.backend, "native");
  assert.equal(result.cycles, CYCLES);
  assert.ok(result.analysis.error > 0 && result.analysis.error < result.background.error, stdout);
}

/** @param {string} project */
function checkNotBuilt(project) {
  const { status, stdout, stderr } = capture(project, commandIn(project), SHORT_RUN);
  assert.equal(status, 1, stdout + stderr);
  assert.match(stderr, /ensda build/);
  assert.doesNotMatch(stderr, /^\s+at /m, "a stack trace reached the user");
}

/** @param {string} project */
function checkTypes(project) {
  const misuse = '// @ts-expect-error\nensda.twoLevel({ truncation: "31" });\n';
  writeFileSync(join(project, "typed.mts"), `import * as ensda from "ensda";${USER_PROGRAM}${misuse}`);
  writeFileSync(join(project, "typed.cts"), `import ensda = require("ensda");${USER_PROGRAM}${misuse}`);
  run(localCommand("tsc"), [...TSC_OPTIONS, "--noEmit", "typed.mts", "typed.cts"], { cwd: project });
}

/** TypeScript, for after the imports of all entry points. */
const SUB_PATH_PROGRAM = `
try {
  methods.rtps({ alpha: -1 });
} catch (error) {
  const model: ensda.Model = models.lorenz96();
  const shared = error instanceof extend.EnsdaError && extend.EnsdaError === ensda.EnsdaError;
  console.log(model.size, shared, testing.checkLinearization === ensda.checkLinearization);
}
`;

/** @param {string} project */
function checkSubPaths(project) {
  const paths = Object.keys(ENTRY_POINTS).map((name) =>
    name === "index" ? ["ensda", "ensda"] : [name, `ensda/${name}`],
  );
  const imports = paths.map(([name, path]) => `import * as ${name} from "${path}";`).join("\n");
  for (const file of ["paths.mts", "paths.cts"]) writeFileSync(join(project, file), imports + SUB_PATH_PROGRAM);
  run(localCommand("tsc"), [...TSC_OPTIONS, "paths.mts", "paths.cts"], { cwd: project });
  for (const file of ["paths.mjs", "paths.cjs"]) {
    const { stdout, stderr } = capture(project, process.execPath, [file]);
    assert.equal(stdout, "40 true true\n", stderr);
  }
}

/** A program that copies its input is a model that stands still, and its states pass through NetCDF both ways. */
const NETCDF_PROGRAM = `
import { externalModel } from "ensda";
const ensemble = { members: 1, size: 2, values: Float64Array.of(1.5, -2) };
const context = { hours: 1, startHours: 0, cycle: 1, random: () => ({ uniform: () => 0 }) };
await externalModel({ command: ["cp", "{input}", "{output}"], size: 2 }).forecast(ensemble, context);
console.log(ensemble.values.join());
`;

/** @param {string} project */
function checkNetcdf(project) {
  writeFileSync(join(project, "netcdf.mjs"), NETCDF_PROGRAM);
  const { stdout, stderr } = capture(project, process.execPath, ["netcdf.mjs"]);
  assert.equal(stdout, "1.5,-2\n", stderr);
}

/**
 * The data, licences and scripts that NOTICE names must come with it.
 * @param {string} project
 */
function checkNotice(project) {
  const installed = join(project, "node_modules", "ensda");
  const notice = readFileSync(join(installed, "NOTICE"), "utf8");
  const named = Array.from(notice.matchAll(/\bLICENSE\b|\b[a-z]+\/[\w./-]+\.[a-z]+\b/g), ([file]) => file);
  assert.ok(named.includes("licenses/Apache-2.0.txt"), "the files that NOTICE names were not found in it");
  const missing = named.filter((file) => !existsSync(join(installed, file)));
  assert.deepEqual(missing, [], "NOTICE names files that the package lacks");
}

/** @param {string} project */
function checkInstalled(project) {
  checkNotice(project);
  assertRanNatively(capture(project, commandIn(project), SHORT_RUN));
  writeFileSync(join(project, "program.mjs"), `import * as ensda from "ensda";${USER_PROGRAM}`);
  writeFileSync(join(project, "program.cjs"), `const ensda = require("ensda");${USER_PROGRAM}`);
  assertRanNatively(capture(project, process.execPath, ["program.mjs"]));
  assertRanNatively(capture(project, process.execPath, ["program.cjs"]));
  checkNetcdf(project);
  checkTypes(project);
  checkSubPaths(project);
}

/** @param {string} project */
function installFromTarball(project) {
  run("npm", ["pack", "--pack-destination", project], { stdio: "pipe" });
  const tarball = readdirSync(project).filter((name) => name.endsWith(".tgz"));
  run("npm", [...NPM_INSTALL, "--ignore-scripts", `./${tarball[0]}`], { cwd: project });
  checkNotBuilt(project);
  // node-gyp downloads Node's headers unless it is shown the ones that came with Node.
  const prefix = resolve(process.execPath, "..", "..");
  const headers = existsSync(join(prefix, "include", "node", "common.gypi")) ? ["--", `--nodedir=${prefix}`] : [];
  run("npm", ["run", "build:gyp", ...headers], { cwd: join(project, "node_modules", "ensda"), stdio: "pipe" });
}

/**
 * Installs the last commit, not the working tree.
 * @param {string} project
 */
function installFromGit(project) {
  run("npm", [...NPM_INSTALL, `git+${pathToFileURL(root).href}`], { cwd: project });
  // This compiles if npm skipped the install hook, and has nothing to do if it ran.
  run(commandIn(project), ["build"], { cwd: project });
}

await main(async () => {
  const route = process.argv[2];
  if (route !== "pack" && route !== "git") throw new ScriptError("usage: node scripts/check-install.mjs pack|git");
  await setUp();
  installPackages("packaging");
  const project = mkdtempSync(join(tmpdir(), "ensda-install-"));
  try {
    writeFileSync(join(project, "package.json"), '{ "private": true }\n');
    (route === "pack" ? installFromTarball : installFromGit)(project);
    checkInstalled(project);
    say(`the ${route} install works: command, ESM, CommonJS, NetCDF and types`);
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
});
