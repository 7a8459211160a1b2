// `ensda run --mpi` under a real mpirun, on this host. Run by `node scripts/test-cluster.mjs mpi`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ensda, folder, killRank, largestPeakMb, launch, onRanks } from "./mpi-jobs.mjs";
import { until } from "./until.mjs";

const LIBRARY = new URL("../../dist/index.js", import.meta.url);
const write = (name, text) => writeFileSync(join(folder, name), text);
const read = (...parts) => readFileSync(join(folder, ...parts), "utf8");

function runOf(config, ...flags) {
  write("config.json", JSON.stringify(config));
  return ensda("run", "config.json", ...flags);
}

/** JSON holds every bit of the scores, which depend on every element of every member. */
async function resultOf(command) {
  const { status, stdout, stderr } = await launch(command);
  assert.equal(status, 0, stderr);
  assert.ok(JSON.parse(stdout).analysis.spread > 0);
  return stdout;
}

const TWO_LEVEL = {
  truth: { type: "two-level", truncation: 15, spinupDays: 10 },
  model: { type: "two-level", truncation: 10, spinupDays: 10 },
  observations: { type: "heights", errorSd: 10, everyHours: 12 },
  treatments: [
    { type: "rtps", alpha: 0.5 },
    { type: "additive", samples: { type: "truncation-error", count: 10 } },
  ],
  members: 7,
  cycles: 4,
};

for (const type of ["ensrf", "letkf"]) {
  test(`1, 2 and 3 ranks give the bits of one process: ${type}`, async () => {
    const command = runOf({ ...TWO_LEVEL, filter: { type, localization: { type: "gaspari-cohn", cutoffKm: 3500 } } });
    const expected = await resultOf(command);
    for (const ranks of [1, 2, 3]) assert.equal(await resultOf(onRanks(ranks, command)), expected);
  });
}

/** A ring of numbers that decay. Member 4 throws in the file "fail", and waits in its third forecast in the file "wait". */
write(
  "ring.mjs",
  `import { existsSync, writeFileSync } from "node:fs";
import { cartesianLocations, fixedNetwork, functionModel, functionOperator } from "${LIBRARY}";
const POINTS = 400;
const locations = cartesianLocations({ x: Array.from({ length: POINTS }, (_, point) => point), periods: [POINTS] });
export const model = ({ size }) => functionModel({
  size,
  locations,
  climate: { start: (random) => random.normals(size), spinupHours: 1, spacingHours: 1 },
  async advance(state, { member, startHours, random }) {
    const noise = random.normals(POINTS);
    for (let at = 0; at < size; at++) state[at] = 0.9 * state[at] + noise[at % POINTS] + 0.01 * member;
    if (member !== 4) return;
    if (existsSync("fail")) throw new Error("no luck");
    if (startHours !== 2 || !existsSync("wait")) return;
    writeFileSync("waiting", "");
    await new Promise((resolve) => setTimeout(resolve, 3_600_000));
  },
});
export const network = fixedNetwork({
  operator: functionOperator((state) => [state[0], state[200]]),
  locations: cartesianLocations({ x: [0, 200], periods: [POINTS] }),
  everyHours: 1,
  errorSds: 1,
});`,
);
const ring = (size, members, cycles) => ({
  model: { type: "module", path: "ring.mjs", export: "model", options: { size } },
  observations: { type: "module", path: "ring.mjs", export: "network" },
  filter: { type: "ensrf", localization: { type: "gaspari-cohn", cutoff: 20 } },
  members,
  cycles,
});

test("the memory of a rank falls with its share of the ensemble", async (context) => {
  const [size, members] = [200_000, 240];
  const ensembleMb = (8 * size * members) / 1e6;
  const command = runOf(ring(size, members, 1));
  const expected = await resultOf(command);
  context.diagnostic(`ensemble ${ensembleMb} MB; one process ${largestPeakMb(1).toFixed(0)} MB`);
  const peaksMb = [];
  for (const ranks of [1, 2, 3]) {
    assert.equal(await resultOf(onRanks(ranks, command)), expected);
    peaksMb[ranks] = largestPeakMb(ranks);
    context.diagnostic(`largest of ${ranks} ranks: ${peaksMb[ranks].toFixed(0)} MB`);
    // The garbage collector moves a peak by up to 20 MB, and the margin is 58 MB or more.
    assert.ok(peaksMb[1] - peaksMb[ranks] >= 0.7 * ensembleMb * (1 - 1 / ranks), `peaks: ${peaksMb}`);
  }
});

test("an external program is told its member's number in the whole ensemble", async () => {
  const script = 'echo "$3 $4 $5" >> calls; cp "$1" "$2"';
  const command = runOf({
    ...ring(400, 5, 1),
    truth: { type: "lorenz-96", size: 400 },
    model: {
      type: "external",
      command: ["sh", "-c", script, "sh", "{input}", "{output}", "{cycle}", "{member}", "{seed}"],
      like: { type: "lorenz-96", size: 400 },
      parallel: 2,
    },
    observations: { type: "direct" },
    initialEnsemble: { aroundTruthSd: 1 },
  });
  const outcomeOf = async (job) => {
    write("calls", "");
    return { result: await resultOf(job), calls: read("calls").split("\n").sort() };
  };
  const expected = await outcomeOf(command);
  assert.deepEqual(await outcomeOf(onRanks(2, command)), expected);
});

test("an external program may use MPI itself", async () => {
  write(
    "model.cc",
    `#include <mpi.h>
    #include <filesystem>
    int main(int, char** args) {
      MPI_Init(nullptr, nullptr);
      int size = 0;
      MPI_Comm_size(MPI_COMM_WORLD, &size);
      std::filesystem::copy_file(args[1], args[2]);
      MPI_Finalize();
      return size - 1;
    }`,
  );
  execFileSync("mpicxx", ["-std=c++17", "-DOMPI_SKIP_MPICXX", "model.cc", "-o", "model"], { cwd: folder });
  // With no daemon, a lone rank needs no network.
  const env = { OMPI_MCA_ess_singleton_isolated: "1", OMPI_MCA_btl: "self" };
  const command = runOf({
    ...ring(400, 2, 1),
    truth: { type: "lorenz-96", size: 400 },
    model: {
      type: "external",
      command: ["./model", "{input}", "{output}"],
      like: { type: "lorenz-96", size: 400 },
      env,
    },
    observations: { type: "direct" },
    initialEnsemble: { aroundTruthSd: 1 },
  });
  assert.equal(await resultOf(onRanks(2, command)), await resultOf(command));
});

test("a task that srun started with no PMI is refused before it writes", async () => {
  const command = runOf(ring(400, 6, 1), "--out", "alone", "--mpi");
  const { status, stderr } = await launch([
    "env",
    "SLURM_STEP_NUM_TASKS=4",
    "OMPI_MCA_ess_singleton_isolated=1",
    ...command,
  ]);
  assert.equal(status, 2, stderr);
  assert.match(stderr, /4 ranks were launched, but MPI sees 1/);
  assert.ok(!existsSync(join(folder, "alone")));
});

test("a model that fails on one rank ends the job, and is told once", async (context) => {
  write("fail", "");
  context.after(() => rmSync(join(folder, "fail")));
  const { status, stdout, stderr, timedOut } = await launch(onRanks(2, runOf(ring(400, 6, 2))));
  assert.deepEqual({ status, stdout, timedOut }, { status: 1, stdout: "", timedOut: false }, stderr);
  assert.equal(stderr.match(/rank 1 of 2: .*in cycle 1 for member 4: no luck/g)?.length, 1, stderr);
});

test("a killed rank ends the job, which then resumes to the files of one process", async () => {
  const into = (out) => runOf(ring(400, 6, 5), "--out", out, "--resume", "--checkpoint-seconds", "0");
  write("wait", "");
  const job = launch(onRanks(2, into("ranks")));
  await until("the third cycle begins", () => existsSync(join(folder, "waiting")));
  killRank(1);
  const killed = await job;
  assert.ok(killed.status !== 0 && !killed.timedOut);
  assert.match(killed.stderr, /rank 1 .*signal 9/s);

  rmSync(join(folder, "wait"));
  const resumed = await launch(onRanks(2, into("ranks")));
  assert.match(resumed.stderr, /Resumed after cycle 2/);
  assert.equal(resumed.stdout, await resultOf(into("single")));
  for (const name of ["cycles.csv", "summary.json"]) assert.equal(read("ranks", name), read("single", name));
  assert.ok(existsSync(join(folder, "ranks", "report.html")), resumed.stderr);
});
