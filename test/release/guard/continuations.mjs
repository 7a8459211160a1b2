/** What a user does next with each stored file. Each use works in a copy of its own, and returns the numbers it gave. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CONFIGS, experimentOfObjects } from "./experiments.mjs";
import { readJson } from "./package.mjs";
import { oneThread, SWEEP, TUNING } from "./stored-files.mjs";

const MORE_CYCLES = 2;

/** Words may be improved, and the release's expected O−A was no valid figure to compare with. */
function numbersOf(result) {
  return JSON.parse(
    JSON.stringify(result, (key, value) => {
      if (key === "residual") return { ...value, expectedRms: undefined };
      if (["version", "config", "notes", "warnings"].includes(key)) return undefined;
      if (typeof value === "string" && key !== "status") return undefined;
      return ArrayBuffer.isView(value) ? Array.from(value) : value;
    }),
  );
}

async function report(ensda, folder) {
  assert.match(readFileSync(await ensda.writeReport(folder), "utf8"), /<svg|<table/);
}

/** The report is written before as well as after, since extending a run rewrites its files. */
async function extendedRun(ensda, out, extend) {
  const before = await ensda.readRun(out);
  await report(ensda, out);
  await extend(before.result.cycles + MORE_CYCLES);
  await report(ensda, out);
  const { result, series, provenance } = await ensda.readRun(out);
  // A run that began again would give the same numbers.
  const resumedAfter = provenance.resumes.map(({ afterCycle }) => afterCycle);
  const lastCycles = Object.entries(series).map(([name, values]) => [name, values.slice(-MORE_CYCLES)]);
  const { background, analysis } = before.result;
  return { before: { background, analysis }, result, resumedAfter, lastCycles: Object.fromEntries(lastCycles) };
}

const resume = (ensda, out, options) => ensda.runInDirectory({ out, resume: true, ...options, ...oneThread(ensda) });

const run = async (ensda, config) =>
  ensda.runExperiment({ ...(await ensda.buildExperiment(config)), ...oneThread(ensda) });

const readInput = (ensda, folder, name) => ensda.readConfig(join(folder, "made", "inputs", `${name}.json`));

const usesOfConfig = (name) => ({
  [`runs the config ${name}`]: async ({ library }, folder) => run(library, await readInput(library, folder, name)),
  [`extends the run ${name}`]: async ({ library }, folder) => {
    const out = join(folder, "made", "runs", name);
    const config = await readInput(library, folder, name);
    return extendedRun(library, out, (cycles) => resume(library, out, { config: { ...config, cycles } }));
  },
});

const extendsByCommand = (path) => (built, folder) => {
  const out = join(folder, path);
  const flags = ["run", "--out", out, "--resume", "--threads", "1", "--cycles"];
  return extendedRun(built.library, out, (cycles) => built.command([...flags, String(cycles)]));
};

/** Leaves a tuning as an interrupt would have. */
function interrupt(out, lostRuns) {
  for (const file of ["tuning-result.json", "best.yaml"]) rmSync(join(out, file));
  for (const file of readdirSync(join(out, "runs")).sort().slice(0, lostRuns)) rmSync(join(out, "runs", file));
}

const USES_OF_MADE = {
  ...Object.assign({}, ...Object.keys(CONFIGS).map(usesOfConfig)),
  "extends a run from its own config": extendsByCommand("made/runs/adaptive"),
  "extends a run of objects": ({ library }, folder) => {
    const out = join(folder, "made", "runs", "objects");
    const extend = (cycles) => resume(library, out, { experiment: experimentOfObjects(library, cycles) });
    return extendedRun(library, out, extend);
  },
  // These two configs give no version, as a script written for the release would not.
  "adds a value and a seed to a two-level sweep": async ({ library }, folder) => {
    const out = join(folder, "made", "sweep");
    await report(library, out);
    return library.sweep({ ...SWEEP, vary: { members: [4, 6] }, seeds: 2, out, resume: true });
  },
  "finishes a two-level tuning": async ({ library }, folder) => {
    const out = join(folder, "made", "tuning");
    await report(library, out);
    interrupt(out, 3);
    return library.tune({ ...TUNING, out, resume: true });
  },
  "runs a tuning's best config": async ({ library }, folder) =>
    run(library, await library.readConfig(join(folder, "made", "tuning", "best.yaml"))),
  "runs the task of a job array": async (built, folder) => {
    const out = join(folder, "made", "slurm");
    const array = readdirSync(join(out, "slurm")).find((file) => file.endsWith(".json"));
    await built.command(["sweep-task", join(out, "slurm", array), "0"]);
    return built.library.readSweep(out);
  },
  "analyses with a spectral covariance": async ({ library }, folder) => {
    const filter = {
      type: "3dvar",
      covariance: { type: "file", file: join(folder, "made", "spectral.cov") },
      maxIterations: 3,
    };
    return run(library, { ...(await readInput(library, folder, "3dvar")), filter });
  },
  "corrects a model": async ({ library }, folder) => {
    const treatments = [{ type: "low-dimensional-correction", file: join(folder, "made", "correction.bin") }];
    return run(library, { ...(await readInput(library, folder, "correction")), treatments });
  },
  "starts from a file of states": async ({ library }, folder) =>
    run(library, {
      ...(await readInput(library, folder, "sweep")),
      initialEnsemble: join(folder, "made", "states.nc"),
    }),
};

/** From a given truth, since the long spin-up of a chaotic one depends on the CPU's rounding. */
const fromGivenTruth = (settings) => ({
  version: 1,
  model: { type: "lorenz-96" },
  observations: { type: "direct" },
  initialTruth: Array.from({ length: 40 }, (_, index) => 2 + (index % 7)),
  initialEnsemble: { aroundTruthSd: 1 },
  ...{ spinup: 0, cycles: 5, seed: 1, ...settings },
});

/** Of the files that release 0.1.0 has beside those. */
const USES_OF_PRESETS = {
  ...Object.fromEntries(
    ["run-adaptive", "run-bias", "run-moist"].map((name) => [
      `extends ${name}`,
      extendsByCommand(join("presets", name)),
    ]),
  ),
  // Its additive samples are drawn again from a long, chaotic run, so the release itself repeats these numbers only at
  // the vector level that it had.
  "extends run-two-level": async ({ library }, folder) => {
    const out = join(folder, "presets", "run-two-level");
    const config = await library.readConfig(join(out, "config.yaml"));
    const backend = library.createBackend({
      threads: 1,
      vectorLevel: readJson(out, "run.json").provenance.vectorLevel,
    });
    const extend = (cycles) => library.runInDirectory({ out, resume: true, config: { ...config, cycles }, backend });
    return extendedRun(library, out, extend);
  },
  "extends the Lorenz sweep": async ({ library }, folder) => {
    const out = join(folder, "presets", "sweep");
    const before = await library.readSweep(out);
    await report(library, out);
    const { config } = readJson(out, "sweep.json");
    const { cells } = await library.sweep({
      config,
      vary: { members: [8, 10, 12] },
      seeds: [1, 2],
      jobs: 1,
      out,
      resume: true,
    });
    // The new cell's truth has a chaotic spin-up, so its score depends on the CPU.
    return { before, kept: cells.slice(0, 2).map(({ runs }) => runs), cells: cells.length };
  },
  "finishes the Lorenz tuning": async ({ library }, folder) => {
    const out = join(folder, "presets", "tuning");
    const before = await library.readTuning(out);
    await report(library, out);
    interrupt(out, 0);
    const { config, vary, budget } = readJson(out, "tuning.json");
    return { before, after: await library.tune({ config, vary, budget, jobs: 1, out, resume: true }) };
  },
  "uses the Lorenz correction": ({ library }, folder) => {
    const treatments = [{ type: "low-dimensional-correction", file: join(folder, "presets", "correction.bin") }];
    return run(library, fromGivenTruth({ filter: { type: "etkf" }, treatments, members: 20 }));
  },
  "uses the Lorenz covariance": ({ library }, folder) => {
    const covariance = { type: "file", file: join(folder, "presets", "covariance.cov") };
    return run(library, fromGivenTruth({ filter: { type: "3dvar", covariance }, members: 1 }));
  },
};

/** By the folder, within a release's stored files, that they need. */
export const USES = { made: USES_OF_MADE, presets: USES_OF_PRESETS };

export const numbersFrom = async (use, built, folder) => numbersOf(await use(built, folder));
