// Measures the parts of the cost model in docs/running/cluster.md, on one rank with one thread. It needs a build with MPI.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { main, root, run } from "./lib/process.mjs";

const [LEVELS, MEMBERS, LOCAL_OBSERVATIONS] = [100, 100, 150];
const folder = mkdtempSync(join(tmpdir(), "ensda-cost-"));

/** @typedef {{ seconds: number, bytes: number }} Cost of a cycle */

/**
 * @param {string} filter
 * @param {number} columns
 * @param {number} count of observations
 * @returns {Cost}
 */
function measure(filter, columns, count, members = MEMBERS) {
  const path = join(root, "scripts", "lib", "idle-model.mjs");
  const period = Math.sqrt(Math.max(columns, count));
  const config = {
    model: { type: "module", path, export: "model", options: { columns, levels: LEVELS, period } },
    observations: { type: "module", path, export: "network", options: { count, period } },
    filter: { type: filter, localization: { type: "gaspari-cohn", cutoff: Math.sqrt(LOCAL_OBSERVATIONS / Math.PI) } },
    initialEnsemble: { aroundTruthSd: 1 },
    members,
    cycles: 4,
  };
  writeFileSync(join(folder, "config.json"), JSON.stringify(config));
  const command = [process.execPath, join(root, "dist", "cli.js"), "run", "config.json", "--mpi", "--threads", "1"];
  run("mpirun", ["-n", "1", ...command], { cwd: folder, stdio: "pipe" });
  return JSON.parse(readFileSync(join(folder, "cost.json"), "utf8"));
}

/**
 * What is left of a cost, for each of `count` items, once the parts already known are taken away.
 * @param {Cost} total
 * @param {number} count
 * @param {[Cost, number][]} known each part, and how many there are of it
 * @returns {Cost}
 */
function each(total, count, ...known) {
  /** @param {keyof Cost} key */
  const left = (key) => known.reduce((rest, [part, times]) => rest - times * part[key], total[key]) / count;
  return { seconds: left("seconds"), bytes: left("bytes") };
}

function measureParts() {
  const [columns, observations, updated] = [10_000, 40_000, 2500];
  const size = LEVELS * columns;
  const base = measure("ensrf", 400, 1, 2);
  const few = measure("ensrf", columns, 1, 10);
  const value = each(measure("ensrf", columns, 1), (MEMBERS - 10) * size, [few, 1]);
  const variable = each(few, size - 400 * LEVELS, [base, 1], [value, 10 * size - 800 * LEVELS]);
  /** @param {string} filter */
  const observationOf = (filter) => each(measure(filter, 4, observations), observations, [base, 1]);
  /** @type {(filter: string, observation: Cost) => Cost} */
  const columnOf = (filter, observation) =>
    each(
      measure(filter, updated, updated),
      updated,
      [base, 1],
      [observation, updated],
      [variable, updated * LEVELS],
      [value, updated * LEVELS * MEMBERS],
    );
  const [letkf, ensrf] = [observationOf("letkf"), observationOf("ensrf")];
  return {
    "a process": base,
    "a value that the rank holds": value,
    "a variable of the state": variable,
    "an observation, LETKF": letkf,
    "an observation, EnSRF": ensrf,
    "a column's update, LETKF": columnOf("letkf", letkf),
    "a column's update, EnSRF": columnOf("ensrf", ensrf),
  };
}

await main(async () => {
  try {
    for (const [name, { seconds, bytes }] of Object.entries(measureParts())) {
      console.log(
        `${name.padEnd(30)} ${(1e6 * seconds).toPrecision(3).padStart(9)} µs ${bytes.toPrecision(3).padStart(9)} bytes`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
