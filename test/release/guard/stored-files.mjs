/** Writes a small file of every kind that ensda stores. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { CONFIGS, experimentOfObjects, sphere, TEXT_INPUTS } from "./experiments.mjs";

/** On the built-in network, so that it names no file and may be moved. */
const config = { ...sphere, observations: { type: "heights" }, treatments: [{ type: "rtps", alpha: 0.5 }] };
export const SWEEP = { config, vary: { members: [4] }, seeds: 1, jobs: 1 };
export const TUNING = { config: { ...config, cycles: 8 }, vary: { members: [4, 6] }, budget: 200, jobs: 1 };

export const oneThread = (ensda) => ({ backend: ensda.createBackend({ threads: 1 }) });

function writeInputs(folder, version) {
  mkdirSync(folder, { recursive: true });
  for (const [name, lines] of Object.entries(TEXT_INPUTS)) writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  for (const [name, settings] of Object.entries({ ...CONFIGS, sweep: config })) {
    writeFileSync(join(folder, `${name}.json`), `${JSON.stringify({ version, ...settings })}\n`);
  }
}

/** Submits to stand-ins for Slurm's commands, which run nothing. */
async function writeJobArray(built, folder) {
  const commands = join(folder, "slurm-commands");
  mkdirSync(commands);
  const answers = { scontrol: "echo 'MaxArraySize = 10'", squeue: "true", sbatch: "cat > /dev/null; echo 1" };
  for (const [name, answer] of Object.entries(answers)) {
    writeFileSync(join(commands, name), `#!/bin/sh\n${answer}\n`, { mode: 0o755 });
  }
  const env = { ...process.env, PATH: commands + delimiter + process.env.PATH };
  await built.command("sweep inputs/sweep.json --vary members=4 --slurm --out slurm".split(" "), { cwd: folder, env });
  rmSync(commands, { recursive: true });
}

async function writeTrained(ensda, folder) {
  const experiment = async (name) => ({
    ...(await ensda.buildExperiment(await ensda.readConfig(join(folder, "inputs", `${name}.json`)))),
    ...oneThread(ensda),
  });
  await ensda.writeCorrection(
    join(folder, "correction.bin"),
    await ensda.trainCorrection(await experiment("correction")),
  );
  await ensda.writeCovariance(join(folder, "spectral.cov"), await ensda.trainCovariance(await experiment("3dvar")));
  const twin = await experiment("sweep");
  for await (const { ensemble } of ensda.cycles(twin)) {
    await ensda.writeStates(join(folder, "states.nc"), ensemble, twin.model.layout);
    break;
  }
}

/** `version` is that of the configs. */
export async function writeFiles(built, folder, version) {
  const ensda = built.library;
  writeInputs(join(folder, "inputs"), version);
  const run = (name, options) =>
    ensda.runInDirectory({ out: join(folder, "runs", name), ...options, ...oneThread(ensda) });
  for (const name of Object.keys(CONFIGS)) {
    await run(name, { config: await ensda.readConfig(join(folder, "inputs", `${name}.json`)) });
  }
  await run("objects", { experiment: experimentOfObjects(ensda, 3) });
  await ensda.sweep({ ...SWEEP, config: { version, ...SWEEP.config }, out: join(folder, "sweep") });
  await ensda.tune({ ...TUNING, config: { version, ...TUNING.config }, out: join(folder, "tuning") });
  await writeJobArray(built, folder);
  await writeTrained(ensda, folder);
}

/** One result of a reproduction is enough to show the form of its store. */
export async function writeReproduction(built, folder) {
  await built.command("reproduce li-5.1 --quick --threads 1 --out reproduction".split(" "), { cwd: folder });
  const files = filesIn(join(folder, "reproduction"));
  const kept = files.find((file) => file.endsWith(".json"));
  for (const file of files) if (file !== kept) rmSync(join(folder, "reproduction", file));
}

export const filesIn = (folder, within = "") =>
  readdirSync(join(folder, within), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(folder, join(within, entry.name)) : [join(within, entry.name)],
  );
