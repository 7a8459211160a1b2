import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { blowUpRate, buildExperiment, createBackend, presetConfig, runExperiment } from "../../../lib/index.js";
import { CacheIndex } from "../../../lib/parallel/pool/cache-index.js";
import { RunPool } from "../../../lib/studies/batch/run-pool.js";
import { ROOT, userFolder } from "../../support/user-folder.js";

const folder = mkdtempSync(join(tmpdir(), "ensda-pool-"));
writeFileSync(
  join(folder, "parts.mjs"),
  `
    import { appendFileSync } from "node:fs";
    export const crash = { name: "crash", start: ({ shared }) => shared("k", () => process.kill(process.pid, "SIGKILL")) };
    export const trained = ({ log }) => ({
      name: "trained",
      async start({ shared }) {
        await shared("training", async () => (appendFileSync(log, "x"), { bias: Float64Array.of(1) }));
        return {};
      },
    });
    export const risky = { name: "risky", start: () => ({ afterAnalysis({ ensemble, random }) {
      if (random("fate").integer(36) === 0) ensemble.values.fill(NaN);
    } }) };
    export const doomed = {
      name: "doomed",
      size: 4,
      climate: { start: (random) => random.normals(4), spinupHours: 1, spacingHours: 1 },
      forecast({ members, values }, { cycle }) {
        if (members === 1 && cycle === 7) values.fill(NaN);
      },
    };`,
);
const part = (name: string, options?: object) => ({
  type: "module",
  path: join(folder, "parts.mjs"),
  export: name,
  options,
});
const lorenz = { ...presetConfig("lorenz96-letkf"), spinup: 5, cycles: 20 };
const backend = createBackend({ threads: 1 });
const alone = async (config) => runExperiment({ ...(await buildExperiment(config)), backend });
const pool = new RunPool({ jobs: 2 });
afterAll(() => pool.close().finally(() => rmSync(folder, { recursive: true })));

it("gives each run the bits that it has alone, whatever the runs have in common", async () => {
  const model = (truncation: number) => ({ type: "two-level", truncation, spinupDays: 2 });
  const additive = (count: number) => ({ type: "additive", samples: { type: "truncation-error", count } });
  const small = { ...presetConfig("two-level"), truth: model(12), model: model(10), members: 3, spinup: 0, cycles: 2 };
  const long = { ...lorenz, cycles: 1050 };
  const configs = [
    ...[[additive(4)], [{ ...additive(4), scale: 2 }], [additive(4), additive(4)], [additive(5)]].map((treatments) => ({
      ...small,
      treatments,
    })),
    { ...small, treatments: [additive(4)], truth: model(11) },
    ...[{}, { members: 8 }].map((change) => ({ ...long, ...change })),
    ...[
      {},
      { seed: 2 },
      { analysisEveryHours: 12 },
      { truth: { ...lorenz.model, forcing: 9 } },
      { model: { ...lorenz.model, forcing: 9 } },
      { observations: { ...lorenz.observations, errorSd: 2 } },
      { initialTruth: Array.from({ length: 40 }, (_, at) => at % 7) },
    ].map((change) => ({ ...lorenz, ...change })),
  ];
  const pooled = Promise.all(configs.map((config) => pool.run(config)));
  const expected = [];
  for (const config of configs) expected.push(await alone(config));
  expect(await pooled).toEqual(expected);
});

it("lets a shared nature run blow up in its own cycle", async () => {
  const config = {
    model: part("doomed"),
    observations: { type: "direct" },
    filter: { type: "etkf" },
    members: 3,
    cycles: 9,
  };
  const results = await Promise.all([pool.run(config), pool.run(config)]);
  expect(results[0].blowUp).toMatchObject({ stage: "nature run", cycle: 7 });
  expect(results).toEqual([await alone(config), await alone(config)]);
});

it("computes a component's shared work once for each seed", async () => {
  const log = join(folder, "log");
  const config = { ...lorenz, treatments: [part("trained", { log })] };
  await Promise.all([1, 2].flatMap((seed) => [5, 6, 7].map((members) => pool.run({ ...config, seed, members }))));
  expect(readFileSync(log, "utf8")).toBe("xx");
});

it("reports a worker that dies holding a claim, and goes on", async () => {
  const crashing = { ...lorenz, treatments: [part("crash")] };
  const outcomes = await Promise.allSettled([pool.run(crashing), pool.run(crashing), pool.run(lorenz)]);
  const death = { reason: { message: expect.stringContaining("SIGKILL") } };
  expect(outcomes).toMatchObject([death, death, { value: { cycles: 20 } }]);
});

it("evicts what was used longest ago", () => {
  const index = new CacheIndex(folder, 20);
  const claims = [];
  for (const key of ["a", "b", "a", "c", "a", "b"]) {
    index.claim({}, key, false, (claim) => claims.push(claim));
    if (claims.at(-1) !== "yours") continue;
    writeFileSync(join(folder, key), "");
    index.release(key, 10);
  }
  expect(claims).toEqual(["yours", "yours", "stored", "yours", "stored", "yours"]);
  expect(["a", "b", "c"].map((key) => existsSync(join(folder, key)))).toEqual([true, true, false]);
});

it("counts the same blow-ups in a pool as one by one", async () => {
  const config = { ...lorenz, treatments: [part("risky")] };
  const rates = await blowUpRate({ config, seeds: 12, backend: createBackend({ threads: 2 }) });
  expect(rates).toEqual(await blowUpRate({ ...(await buildExperiment(config)), seeds: 12, backend }));
  expect(new Set(rates.outcomes.map(({ status }) => status)).size).toBeGreaterThan(1);
});

it("works from the CommonJS build, and leaves no cache behind", async () => {
  const temporary = userFolder({});
  const script = `require(${JSON.stringify(join(ROOT, "dist/index.cjs"))})
    .sweep({ config: ${JSON.stringify(lorenz)}, vary: {} }).then(({ cells }) => console.log(cells[0].mean))`;
  const printed = execFileSync(process.execPath, ["-e", script], { env: { ...process.env, TMPDIR: temporary } });
  expect(Number(printed)).toBe((await alone(lorenz)).analysis.error);
  expect(readdirSync(temporary).filter((name) => name.startsWith("ensda-cache"))).toEqual([]);
});
