import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { buildExperiment, resolveConfig } from "../../lib/config/config.js";
import type { Cycle } from "../../lib/cycling/cycle.js";
import { runExperiment } from "../../lib/cycling/run-experiment.js";
import { lorenz96 } from "../../lib/models/lorenz/lorenz-96.js";
import { writeStates } from "../../lib/models/state-files.js";
import { inStretches, partition } from "../../lib/parallel/columns/partition.js";
import { mpiAddon } from "../../lib/parallel/ranks/mpi-addon.js";
import { runDistributed } from "../../lib/runs/ranks/run-distributed.js";
import { runInDirectory } from "../../lib/runs/run-in-directory.js";
import { onRanksInProcess } from "../support/ranks-in-process.js";

const backend = createBackend({ threads: 1 });

const folder = mkdtempSync(join(tmpdir(), "ensda-distributed-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
beforeAll(() =>
  writeStates(
    join(folder, "members.nc"),
    {
      members: 7,
      size: 40,
      values: Float64Array.from({ length: 280 }, (_, at) => Math.sin(at)),
    },
    lorenz96().layout,
  ),
);
const own = (name: string) => ({
  type: "module",
  path: fileURLToPath(new URL("../support/own-models.ts", import.meta.url)),
  export: name,
});

const LORENZ = {
  version: 1,
  model: { type: "lorenz-96", forcingNoiseVariance: 0.1 },
  observations: { type: "direct", errorSd: 1, everyHours: 6 },
  filter: { type: "letkf", localization: { type: "box", cutoff: 6 } },
  treatments: [{ type: "constant-inflation", covarianceFactor: 1.05, on: "background" }],
  initialEnsemble: { aroundTruthSd: 1 },
  members: 7,
  cycles: 3,
};
const TWO_LEVEL = {
  version: 1,
  model: { type: "two-level", truncation: 10, spinupDays: 1 },
  observations: { type: "heights", errorSd: 10, everyHours: 12 },
  filter: { type: "ensrf", localization: { type: "gaspari-cohn", cutoffKm: 3500 } },
  treatments: [
    { type: "rtps", alpha: 0.5 },
    { type: "additive", samples: { type: "model-differences", count: 6 }, scale: 0.1 },
  ],
  initialEnsemble: { lagHours: 12 },
  members: 4,
  cycles: 2,
};

const CASES = {
  "a stochastic model": LORENZ,
  "observations through a window": { ...LORENZ, analysisEveryHours: 12, treatments: [{ type: "rtpp", alpha: 0.5 }] },
  "fewer members than ranks, from the climate": { ...LORENZ, members: 2, initialEnsemble: undefined },
  "a global EnSRF": { ...LORENZ, filter: { type: "ensrf" } },
  "a state of several blocks": {
    ...LORENZ,
    model: { type: "lorenz-96", size: 13001 },
    initialTruth: Array.from({ length: 13001 }, (_, at) => Math.sin(at)),
    members: 5,
    cycles: 1,
  },
  "the ETKF": {
    ...LORENZ,
    model: { type: "lorenz-96", size: 1500 },
    initialTruth: Array.from({ length: 1500 }, (_, at) => Math.sin(at)),
    filter: { type: "etkf" },
  },
  "a user's model": { ...LORENZ, model: own("byMember") },
  "members from a file": { ...LORENZ, initialEnsemble: join(folder, "members.nc") },
  "a warning of runaway spread": {
    ...LORENZ,
    model: own("byMember"),
    observations: { type: "direct", elements: [0, 1] },
    treatments: [{ type: "constant-inflation", perturbationFactor: 4 }],
  },
  "a blow-up": { ...LORENZ, treatments: [{ type: "constant-inflation", perturbationFactor: 1e4 }] },
  "the EnSRF on the sphere": TWO_LEVEL,
  "a grid box": { ...TWO_LEVEL, filter: { type: "letkf", localization: { type: "grid-box", halfWidth: 3 } } },
  "the LETKF on the sphere": { ...TWO_LEVEL, filter: { ...TWO_LEVEL.filter, type: "letkf" } },
};

function onRanks(ranks: number, given: object, chosen = backend) {
  return onRanksInProcess(ranks, async (communicator) => {
    let values: Float64Array | undefined;
    const onCycle = ({ ensemble }: Cycle) => {
      values = ensemble.values.slice();
    };
    return { result: await runDistributed(resolveConfig(given), { communicator, backend: chosen, onCycle }), values };
  });
}

const bitsOf = (values: Float64Array | undefined) => values && Buffer.from(values.buffer).toString("base64");

describe("a run over ranks", () => {
  it.each(Object.entries(CASES))("gives the bits of one process with %s", async (name, config) => {
    const experiment = await buildExperiment(resolveConfig(config));
    const { model, filter, members } = experiment;
    let whole: Float64Array = new Float64Array();
    const onCycle = ({ ensemble }: Cycle) => {
      whole = ensemble.values.slice();
    };
    const expected = await runExperiment({ ...experiment, backend, onCycle });
    expect(expected.status === "blew-up").toBe(name === "a blow-up");
    if (name.startsWith("a warning")) expect(expected.warnings?.join()).toMatch(/has multiplied the spread/);
    const columns = await onRanksInProcess(3, (each) =>
      partition({ state: model, filter, backend, deal: inStretches }, each),
    );
    for (const [rank, { result, values }] of (await onRanks(3, config)).entries()) {
      const own = columns[rank].elements;
      const held = new Float64Array(members * own.length).map(
        (_, at) => whole[Math.floor(at / own.length) * model.size + own[at % own.length]],
      );
      expect(result).toEqual(expected);
      expect(bitsOf(values) === bitsOf(held)).toBe(true);
      expect(own.length).toBeLessThanOrEqual(0.4 * model.size);
    }
  });

  it.each([
    [{ filter: { type: "denkf" } }, /filter "denkf" cannot be spread/],
    [{ filter: { ...LORENZ.filter, weightStride: 2 } }, /weightStride/],
    [{ treatments: [{ type: "random-rotation" }] }, /treatment "random-rotation"/],
    [{ treatments: [{ type: "additive", samples: { type: "model-differences" }, evolved: true }] }, /evolved/],
    [{ diagnostics: ["rank-histogram"] }, /diagnostics read the whole ensemble/],
    [{ initialEnsemble: join(folder, "members.nc"), members: 6 }, /expected 6 members, got 7/],
    [{ model: own("undeclared") }, /give it independentMembers: true/],
    [{ model: own("unrepeatable") }, /ranks 0 and 1 have different initial members/],
    [{ model: own("ownDistances") }, /custom geometry cannot be divided/],
    [{ model: own("failing") }, /own failed in cycle 1 for member 6: no luck/],
    [{ model: { type: "lorenz-96", size: 4 } }, /too small to divide among 3 ranks/],
  ])("refuses with $1", async (change, reason) => {
    await expect(onRanks(3, { ...LORENZ, ...change })).rejects.toThrow(reason);
  });

  it("refuses the reference backend, and ranks that disagree", async () => {
    await expect(onRanks(2, LORENZ, createBackend({ name: "reference" }))).rejects.toThrow(/reference backend/);
    const disagreeing = onRanksInProcess(2, (communicator) =>
      runDistributed(resolveConfig({ ...LORENZ, seed: communicator.rank }), { communicator, backend }),
    );
    await expect(disagreeing).rejects.toThrow(/ranks 0 and 1 differ/);
  });

  it("divides the state into the stretches that stored checkpoints hold", async () => {
    const division = { state: { size: 8 }, filter: { name: "ensrf" }, backend, deal: inStretches };
    const columns = await onRanksInProcess(3, (each) => partition(division, each));
    expect(columns.map(({ elements }) => elements.join(""))).toEqual(["012", "345", "67"]);
  });

  it("says what to install when MPI is not built", () => {
    expect(() => mpiAddon("/nowhere/ensda_mpi.node")).toThrow(/libopenmpi-dev.*ensda build/);
  });
});

describe("a run over ranks into a directory", () => {
  const config = { ...LORENZ, model: own("remembering"), cycles: 4 };
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const record = (out: string, cycles: number, ranks = 3) =>
    onRanksInProcess(ranks, (communicator) => {
      const options = { out, name: "run", resume: true, checkpointSeconds: 0, onWarning };
      return runDistributed(resolveConfig({ ...config, cycles }), { communicator, backend, record: options });
    });

  it("resumes to the files of one process, from the last checkpoint that has all its parts", async () => {
    const [out, single] = [join(folder, "ranks"), join(folder, "single")];
    await runInDirectory({ config: resolveConfig(config), out: single, backend });
    await record(out, 3);
    const parts = join(out, "checkpoints", "rank-2");
    expect(readdirSync(parts)).toEqual(["cycle-0000000002.ckpt", "cycle-0000000003.ckpt"]);
    truncateSync(join(parts, "cycle-0000000003.ckpt"), 100);
    await record(out, 4);
    expect(warnings).toEqual([expect.stringMatching(/missing or damaged: falling back to the checkpoint of cycle 2/)]);
    for (const name of ["cycles.csv", "summary.json"]) {
      expect(readFileSync(join(out, name), "utf8")).toBe(readFileSync(join(single, name), "utf8"));
    }
    await expect(record(out, 5, 2)).rejects.toThrow(/the number of MPI ranks was 3 and is now 2/);
    await expect(runInDirectory({ out, resume: true, backend })).rejects.toThrow(/ranks was 3 and is now not set/);
  });
});

it("screens, evaluates and tables a file of observations over ranks as one process does, through a resume", async () => {
  const rows = Array.from({ length: 48 }, (_, row) => {
    const value = row === 20 ? 500 : Math.sin(row);
    return `2024-01-01T${["00", "06", "12", "18"][row % 4]}:00,${(row * 7.3) % 39},x,${value},1,${row % 5 ? "" : "evaluate"}`;
  });
  const path = join(folder, "rows.csv");
  writeFileSync(path, ["time,x,variable,value,error,use", ...rows].join("\n"));
  const configOf = (name: string, cycles: number) => {
    const table = join(folder, `${name}.csv`);
    const observations = { type: "file", path, start: "2024-01-01T00:00", outlierThreshold: 6, table };
    return resolveConfig({ ...LORENZ, initialEnsemble: undefined, observations, analysisEveryHours: 12, cycles });
  };
  const expected = await runInDirectory({ config: configOf("alone", 2), out: join(folder, "alone"), backend });
  const record = { out: join(folder, "together"), name: "run", resume: true, onWarning: expect.unreachable };
  const upTo = (cycles: number) =>
    onRanksInProcess(3, (communicator) =>
      runDistributed(configOf("together", cycles), { communicator, backend, record }),
    );
  await upTo(1);
  expect(await upTo(2)).toEqual([expected, expected, expected]);
  const [alone, together] = ["alone", "together"].map((name) => readFileSync(join(folder, `${name}.csv`), "utf8"));
  expect(alone).toMatch(/outlier/);
  expect(together).toBe(alone);
});
